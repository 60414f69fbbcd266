using System.Globalization;
using Inference.Common;
using Inference.Stan.Evaluation;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Data;

/// <summary>Gives declared variables their values from a file, and checks their sizes and constraints.</summary>
internal static class Binding
{
    public static void Load(CompiledProgram program, Declaration declaration, StanData data, Frame frame, bool validates = true)
    {
        SizedType type = program.TypeOf(declaration, frame);
        Datum? given = data.Find(declaration.Name);
        if (given is null && type.Leaves.Any(leaf => leaf.Count > 0))
        {
            IEnumerable<string> spare = data.Names.Except(program.Tree.Declarations(declaration.Symbol.Section).Select(each => each.Name));
            string cure = Spelling.Nearest(declaration.Name, spare) is { } nearest ? $"It has {nearest}: is that meant?" : "Add it.";
            throw data == StanData.Empty
                ? Fault.Error($"The program needs a value for {declaration.Name}, but no data were given.")
                : Fault.Error($"{declaration.Name} is not in {data.Name}. {cure}");
        }

        frame.Slots[declaration.Symbol.Slot] = given is null ? type.Blank() : Bind(type, given, data.Name);
        if (validates)
        {
            program.Validate(declaration, frame);
        }
    }

    private static Value Bind(SizedType type, Datum given, string file)
    {
        if (given is Unreadable unreadable)
        {
            throw Fault.Error($"In {file}, {type.Name} {unreadable.Problem}.");
        }

        if (given is Numbers { Values: [] } && type.Leaves.All(leaf => leaf.Count == 0))
        {
            return type.Blank();
        }

        return (type, given) switch
        {
            ({ Kind: not Kind.Tuple }, Numbers numbers) => BindNumbers(type, numbers, file),
            ({ Kind: Kind.Tuple, ArraySizes: [var count, .. var rest] }, TupleArray array) when array.Items.Length == count =>
                Container.Build(Form.Array, count, i => Bind(type with { ArraySizes = rest }, array.Items[i], file)),
            ({ Kind: Kind.Tuple, ArraySizes: [] }, TupleDatum tuple) when tuple.Parts.Count == type.Parts.Length =>
                Container.Build(Form.Tuple, type.Parts.Length, k => Bind(
                    type.Parts[k],
                    tuple.Parts.GetValueOrDefault((k + 1).ToString(CultureInfo.InvariantCulture), new Unreadable("is missing")),
                    file)),
            _ => throw Fault.Error(
                $"In {file}, {type.Name} lacks the form or sizes of {type.Declared.Type}. A tuple is written {{\"1\": ..., \"2\": ...}}."),
        };
    }

    private static Value BindNumbers(SizedType type, Numbers given, string file)
    {
        // R drops dimensions of size 1, and no number can be misplaced by that.
        bool isDropped =
            given.Shape.Length != type.Shape.Length && given.Shape.Where(n => n != 1).SequenceEqual(type.Shape.Where(n => n != 1));
        if (!given.Shape.SequenceEqual(type.Shape) && !isDropped)
        {
            bool isTurned = given.Shape.Length == 2 && given.Shape.Reverse().SequenceEqual(type.Shape);
            string cure = isTurned ? " Its rows and columns may be swapped." : "";
            throw Fault.Error($"{type.Name} is declared with {Describe(type.Shape)}, but in {file} it has {Describe(given.Shape)}.{cure}");
        }

        if (type.Kind == Kind.Int
            && Array.FindIndex(given.Values, x => !double.IsInteger(x) || Math.Abs(x) > int.MaxValue) is >= 0 and var bad)
        {
            throw Fault.Error(
                $"{type.ElementName(bad)} is {given.Values[bad]} in {file}, but it is declared as an integer, which has 32 bits.");
        }

        return type.Assemble(_ => Container.Of(Form.Vector, given.Values));
    }

    private static string Describe(int[] shape) => shape.Length == 0 ? "a single value" : $"the size {string.Join(" x ", shape)}";
}
