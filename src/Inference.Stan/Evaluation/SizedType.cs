using Inference.Stan.Library;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>A declared type whose sizes have been evaluated.</summary>
/// <param name="Name">The variable's name, followed by the places of any tuples that this is a part of.</param>
/// <param name="Declared">The type as it was written.</param>
/// <param name="ArraySizes">The sizes of the array.</param>
/// <param name="Sizes">The sizes of the vector or matrix.</param>
/// <param name="Parts">The parts of a tuple.</param>
internal sealed record SizedType(string Name, DeclaredType Declared, int[] ArraySizes, int[] Sizes, SizedType[] Parts)
{
    // What a container costs beyond its numbers, in numbers.
    private const int Overhead = 12;

    public Kind Kind => Declared.Type.Kind;

    public int[] Shape => [.. ArraySizes, .. Sizes];

    /// <summary>The numbers in a type that is no tuple.</summary>
    public int Count => Shape.Aggregate(1, (count, size) => count * size);

    /// <summary>The types that are no tuples within this one, each as an array over the tuples around it.</summary>
    public IEnumerable<SizedType> Leaves => Kind != Kind.Tuple
        ? [this]
        : Parts.SelectMany(part => part.Leaves).Select(leaf => leaf with { ArraySizes = [.. ArraySizes, .. leaf.ArraySizes] });

    /// <summary>The name of each element, from 1 and with the last index running fastest; null for a scalar.</summary>
    public string[]? Labels => Shape is { Length: > 0 } shape ? [.. Enumerable.Range(0, Count).Select(i => Label(shape, i))] : null;

    private double Room => ArraySizes.Aggregate(1.0, (count, size) => count * Math.Max(size, 1))
        * (Sizes.Aggregate(1.0, (count, size) => count * size) + Parts.Sum(part => part.Room) + (Kind > Kind.Real ? Overhead : 0));

    public static string Label(int[] shape, int element)
    {
        int[] indices = new int[shape.Length];
        for (int axis = shape.Length - 1; axis >= 0; element /= shape[axis--])
        {
            indices[axis] = (element % shape[axis]) + 1;
        }

        return string.Join(',', indices);
    }

    public string ElementName(int element) => Shape.Length == 0 ? Name : $"{Name}[{Label(Shape, element)}]";

    public SizedType Checked()
    {
        if (Array.Find([.. ArraySizes, .. Sizes], size => size < 0) is < 0 and var negative)
        {
            throw Fault.Error($"A size of {Name} is {(negative == int.MinValue ? "unset" : negative)}, but it must be at least 0.");
        }

        return Room <= ProgramLimits.Elements ? this : throw new Fault(FaultKind.Fatal, FormattableString.Invariant(
            $"{Name} has the sizes {string.Join(" x ", Shape)}, but a variable can hold {ProgramLimits.Elements:N0} numbers."));
    }

    /// <summary>The value of a variable that has not been assigned.</summary>
    public Value Blank() => Build(0, (leaf, form, rows, columns) =>
    {
        double unset = leaf.Kind == Kind.Int ? int.MinValue : double.NaN;
        return form is { } container ? Matrices.Fill(container, rows, columns, unset) : unset;
    });

    /// <summary>Builds a value from the numbers of each of <see cref="Leaves"/>, by name.</summary>
    public Value Assemble(Func<string, Container> numbersOf)
    {
        Dictionary<string, (Container Numbers, int Used)> cursors = [];
        return Build(0, (leaf, form, rows, columns) =>
        {
            (Container numbers, int used) = cursors.TryGetValue(leaf.Name, out var cursor) ? cursor : (numbersOf(leaf.Name), 0);
            cursors[leaf.Name] = (numbers, used + (rows * columns));
            return form switch
            {
                null => numbers[used],
                _ when rows * columns == numbers.Count => numbers.As(form.Value, rows, columns),
                _ => numbers.Gather(form.Value, rows, columns, (i, j) => used + (i * columns) + j),
            };
        });
    }

    /// <summary>The part of a value that belongs to each of <see cref="Leaves"/>.</summary>
    public IEnumerable<Value> Split(Value value) => Kind != Kind.Tuple
        ? [value]
        : Split(value, 0);

    /// <summary>The vectors or matrices within the arrays of a leaf's value.</summary>
    public static IEnumerable<Value> Elements(Value value) =>
        value.Reference is Container { Form: Form.Array } array ? array.ToArray().SelectMany(Elements) : [value];

    /// <summary>A bound as a scalar, or with an element for each number of this leaf.</summary>
    public Value Spread(Value bound)
    {
        if (bound.IsScalar)
        {
            return bound;
        }

        Value flat = Arithmetic.Flatten(bound);
        int[] own = bound.Items.Form == Form.Array ? [.. ArraySizes[^Declared.ArraySizes.Length..], .. Sizes] : Sizes;
        return flat.Count == own.Aggregate(1, (count, size) => count * size) && (bound.Items.Form != Form.Matrix || bound.Rows == Sizes[0])
            ? flat.Items.Gather(Form.Vector, Count, 1, (i, _) => i % flat.Count)
            : throw Fault.Error($"A bound of {Name} has the size {bound.Items.Size}, but {Name} has {string.Join(" x ", own)}.");
    }

    /// <summary>Holds a leaf's value to its constraints.</summary>
    public void Validate(Machine machine, Value value, Value? lower, Value? upper)
    {
        if (Declared.IsStructured)
        {
            foreach ((int place, Value element) in Elements(value).Index())
            {
                Domain.RequireStructure(
                    machine, Declared.Name, element, ArraySizes.Length == 0 ? Name : $"{Name}[{Label(ArraySizes, place)}]");
            }
        }

        if (lower is { } least)
        {
            RequireBound(machine, Arithmetic.Flatten(value), Spread(least), isLower: true);
        }

        if (upper is { } greatest)
        {
            RequireBound(machine, Arithmetic.Flatten(value), Spread(greatest), isLower: false);
        }
    }

    private void RequireBound(Machine machine, Value value, Value bound, bool isLower)
    {
        for (int i = 0; i < value.Count; i++)
        {
            (Value x, Value limit) = (value[i], bound[i]);
            if (x.IsNumber && limit.IsNumber && !(isLower ? x.Number >= limit.Number : x.Number <= limit.Number))
            {
                string shown = double.IsNaN(x.Number) || (Kind == Kind.Int && x.Number == int.MinValue) ? "NaN or was never set" : $"{x}";
                throw Fault.Rejection($"{ElementName(i)} is {shown}, but it is declared to be at {(isLower ? "least" : "most")} {limit}.");
            }
        }

        if (!value.IsKnown || !bound.IsKnown)
        {
            machine.Reject(
                !(isLower ? value >= bound : value <= bound), $"{Name} is {(isLower ? "below its lower" : "above its upper")} bound.");
        }
    }

    private Value[] Split(Value value, int axis)
    {
        if (axis == ArraySizes.Length)
        {
            return [.. Parts.SelectMany((part, k) => part.Split(value[k]))];
        }

        Value[][] items = [.. value.Items.ToArray().Select(item => Split(item, axis + 1))];
        return [.. Leaves.Select((_, leaf) => (Value)Container.Build(Form.Array, items.Length, i => items[i][leaf]))];
    }

    /// <summary>Nests pieces, each of which is a container of scalars or, with no form, a scalar.</summary>
    private Value Build(int axis, Func<SizedType, Form?, int, int, Value> piece) => (ArraySizes.Length - axis, Kind) switch
    {
        (1, Kind.Int or Kind.Real) => piece(this, Form.Array, ArraySizes[axis], 1),
        ( > 0, _) => Container.Build(Form.Array, ArraySizes[axis], _ => Build(axis + 1, piece)),
        (_, Kind.Tuple) => Container.Build(Form.Tuple, Parts.Length, k => Parts[k].Build(0, piece)),
        (_, Kind.Vector) => piece(this, Form.Vector, Sizes[0], 1),
        (_, Kind.RowVector) => piece(this, Form.RowVector, 1, Sizes[0]),
        (_, Kind.Matrix) => piece(this, Form.Matrix, Sizes[0], Sizes[1]),
        _ => piece(this, null, 1, 1),
    };
}
