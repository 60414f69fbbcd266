using Inference.Stan.Syntax;

namespace Inference.Stan.Values;

internal enum Form
{
    Array,
    Tuple,
    Vector,
    RowVector,
    Matrix,
}

/// <summary>An array, a tuple, a vector or a matrix. A matrix's elements lie row by row.</summary>
/// <remarks>
/// The elements are held as known numbers, as one vector expression, or one by one. Each form is made from another when it is first
/// needed, so whole-vector arithmetic never touches single elements, and a loop never builds a vector that nothing reads.
/// </remarks>
internal sealed class Container
{
    private double[]? _numbers;
    private Expr? _packed;
    private Value[]? _cells;

    /// <summary>Takes the array over.</summary>
    public Container(Form form, int rows, int columns, double[] numbers)
        : this(form, rows, columns) => _numbers = numbers;

    public Container(Form form, int rows, int columns, Expr packed)
        : this(form, rows, columns)
    {
        _numbers = Count == 0 ? [] : null;
        _packed = Count == 0 ? null : packed.Rank switch { 0 => Fn.Repeat(packed, Count), 1 => packed, _ => Fn.Flatten(packed) };
    }

    /// <summary>Takes the array over.</summary>
    public Container(Form form, int rows, int columns, Value[] cells)
        : this(form, rows, columns)
    {
        _numbers = Array.TrueForAll(cells, cell => cell.IsNumber) ? Array.ConvertAll(cells, cell => cell.Number) : null;
        _cells = _numbers is null ? cells : null;
    }

    private Container(Form form, int rows, int columns) => (Form, Rows, Columns, Count) = (form, rows, columns, rows * columns);

    public Form Form { get; }

    /// <summary>The length of an array, a tuple or a column vector; 1 for a row vector.</summary>
    public int Rows { get; }

    public int Columns { get; }

    public int Count { get; }

    /// <summary>Whether its elements are containers, or it is a tuple.</summary>
    public bool IsNested => Form == Form.Tuple || _cells is [{ Reference: Container }, ..];

    public bool IsKnown => _numbers is not null || (_cells is not null && Array.TrueForAll(_cells, cell => cell.IsKnown));

    /// <summary>Whether it is held as one expression, of which parts are best taken by a gather.</summary>
    public bool IsPacked => _numbers is null && _cells is null;

    /// <summary>Whether it holds a few elements that were computed one by one, and are best used so.</summary>
    public bool IsShortList => _cells?.Length <= 12;

    /// <summary>The elements, which the caller must leave as they are.</summary>
    public double[] Numbers => _numbers ?? Array.ConvertAll(_cells ?? throw Value.NotKnown(), cell => cell.Known);

    public Expr Packed => _packed ??= _numbers is not null ? _numbers : Pack(_cells!);

    public string Size =>
        Form == Form.Matrix ? FormattableString.Invariant($"{Rows} x {Columns}") : FormattableString.Invariant($"{Count}");

    public Value this[int index]
    {
        get
        {
            if (_numbers is not null)
            {
                return _numbers[index];
            }

            return _cells is not null ? _cells[index] : new(index, _packed);
        }

        set
        {
            if (_numbers is not null && value.IsNumber)
            {
                (_numbers[index], _packed) = (value.Number, null);
                return;
            }

            _cells ??= ToArray();
            (_cells[index], _numbers, _packed) = (value, null, null);
        }
    }

    /// <summary>An array, a tuple, a vector or a row vector.</summary>
    public static Container Of(Form form, params Value[] cells) =>
        form == Form.RowVector ? new(form, 1, cells.Length, cells) : new(form, cells.Length, 1, cells);

    public static Container Of(Form form, double[] numbers) =>
        form == Form.RowVector ? new(form, 1, numbers.Length, numbers) : new(form, numbers.Length, 1, numbers);

    public static Container Build(Form form, int count, Func<int, Value> cell) =>
        form == Form.RowVector ? Build(form, 1, count, (_, i) => cell(i)) : Build(form, count, 1, (i, _) => cell(i));

    public static Container Build(Form form, int rows, int columns, Func<int, int, Value> cell)
    {
        var cells = new Value[CheckSize(rows, columns)];
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = cell(i / columns, i % columns);
        }

        return new(form, rows, columns, cells);
    }

    public static int CheckSize(double rows, double columns = 1)
    {
        if (rows < 0 || columns < 0)
        {
            throw Fault.Error($"A size is {Math.Min(rows, columns)}, but it must be at least 0.");
        }

        return rows * columns <= ProgramLimits.Elements
            ? (int)(rows * columns)
            : throw new Fault(FaultKind.Fatal, FormattableString.Invariant(
            $"This needs room for {rows * columns:N0} numbers, but one value can hold {ProgramLimits.Elements:N0}. Check the sizes."));
    }

    /// <summary>The same elements in another arrangement, for reading only.</summary>
    public Container As(Form form, int rows, int columns) =>
        new(form, rows, columns) { _numbers = _numbers, _packed = _packed, _cells = _cells };

    public Container As(Form form) => form == Form.RowVector ? As(form, 1, Count) : As(form, Count, 1);

    public Container Like(double[] numbers) => new(Form, Rows, Columns, numbers);

    public Container Like(Expr packed) => new(Form, Rows, Columns, packed);

    public Container Select(Func<int, Value> cell) => Build(Form, Rows, Columns, (row, column) => cell((row * Columns) + column));

    /// <summary>The elements at the places that a function of the new row and column gives.</summary>
    public Container Gather(Form form, int rows, int columns, Func<int, int, int> place)
    {
        int[] places = new int[CheckSize(rows, columns)];
        for (int i = 0; i < places.Length; i++)
        {
            places[i] = place(i / columns, i % columns);
        }

        if (_numbers is { } numbers)
        {
            return new(form, rows, columns, Array.ConvertAll(places, i => numbers[i]));
        }

        return _cells is { } cells
            ? new(form, rows, columns, Array.ConvertAll(places, i => cells[i]))
            : new(form, rows, columns, _packed![places]);
    }

    public Container Copy() => new(Form, Rows, Columns)
    {
        _numbers = (double[]?)_numbers?.Clone(),
        _packed = _packed,
        _cells = _cells is null ? null : Array.ConvertAll(_cells, cell => cell.Copy()),
    };

    public Value[] ToArray()
    {
        var cells = new Value[Count];
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = this[i];
        }

        return cells;
    }

    public override string ToString() => Form switch
    {
        Form.Tuple => $"({string.Join(',', ToArray())})",
        Form.Matrix => $"[{string.Join(',', ToArray().Chunk(Math.Max(1, Columns)).Select(row => $"[{string.Join(',', row)}]"))}]",
        _ => $"[{string.Join(',', ToArray())}]",
    };

    /// <summary>Joins the distinct expressions and the known numbers end to end, and gathers the elements from there.</summary>
    private static Expr Pack(Value[] cells)
    {
        if (SharedScalars.SquaresOf(cells) is { } squares)
        {
            // With the root taken last, a normal density works with the variances, as in a GARCH model, and takes none.
            return Fn.Sqrt(Pack(squares));
        }

        Dictionary<Expr, int> starts = [];
        List<Expr> parts = [];
        List<double> known = [];
        int[] places = new int[cells.Length];
        int length = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            if (cells[i].Reference is Expr source)
            {
                if (starts.TryAdd(source, length))
                {
                    parts.Add(source);
                    length += source.Length;
                }

                places[i] = starts[source] + (int)cells[i].Number;
            }
        }

        if (length > 4 * cells.Length && parts.Count > 1)
        {
            // A few elements of several long vectors are cheaper to pick than those vectors are to join.
            return cells.Length <= 16 ? Fn.Concat(Array.ConvertAll(cells, cell => cell.Expr)) : PackPicked(cells);
        }

        for (int i = 0; i < cells.Length; i++)
        {
            if (cells[i].IsNumber)
            {
                places[i] = length++;
                known.Add(cells[i].Number);
            }
        }

        parts.AddRange(known.Count == 0 ? [] : new Expr[] { known.ToArray() });
        Expr joined = parts is [{ Rank: 1 } only] ? only : Fn.Concat(parts.ToArray());
        return length == cells.Length && places.SequenceEqual(Enumerable.Range(0, length)) ? joined : joined[places];
    }

    private static Expr PackPicked(Value[] cells)
    {
        Value[] picked = [.. cells];
        foreach (IGrouping<object?, int> group in Enumerable.Range(0, cells.Length).GroupBy(i => cells[i].Reference))
        {
            if (group.Key is Expr { Rank: 1 } source)
            {
                Expr part = source[group.Select(i => (int)cells[i].Number).ToArray()];
                foreach ((int place, int cell) in group.Index())
                {
                    picked[cell] = new(place, part);
                }
            }
        }

        return Pack(picked);
    }
}
