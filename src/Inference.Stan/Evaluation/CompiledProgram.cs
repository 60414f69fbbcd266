using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>A program's blocks, ready to run any number of times and on several threads.</summary>
internal sealed class CompiledProgram
{
    private readonly Dictionary<Section, Step> _sections;
    private readonly Dictionary<Symbol, Func<Frame, SizedType>> _sizes;
    private readonly Dictionary<Expression, Code> _bounds = [];

    public CompiledProgram(ProgramTree tree)
    {
        (Tree, Compiler) = (tree, new(tree.Functions));
        _sections = Enum.GetValues<Section>().ToDictionary(section => section, section => Compiler.Compile(tree[section]));
        Declaration[] globals = [.. Enum.GetValues<Section>().SelectMany(tree.Declarations)];
        _sizes = globals.ToDictionary(declaration => declaration.Symbol, Compiler.Sizes);
        Array.ForEach(globals, declaration => AddBounds(declaration.Type));
    }

    public ProgramTree Tree { get; }

    public StatementCompiler Compiler { get; }

    public SizedType TypeOf(Declaration declaration, Frame frame) => _sizes[declaration.Symbol](frame);

    /// <summary>A leaf's lower, upper, offset or multiplier, if it has one.</summary>
    public Value? Bound(SizedType leaf, string name, Frame frame) =>
        leaf.Declared.Bounds.TryGetValue(name, out Expression? bound) ? _bounds[bound](frame) : (Value?)null;

    /// <summary>Runs a block, and then holds its variables to their constraints.</summary>
    public void Run(Section section, Frame frame)
    {
        _sections[section](frame);
        Array.ForEach(Tree.Declarations(section), declaration => Validate(declaration, frame));
    }

    public void Validate(Declaration declaration, Frame frame)
    {
        if (!declaration.Type.IsConstrained)
        {
            return;
        }

        SizedType type = TypeOf(declaration, frame);
        foreach ((SizedType leaf, Value value) in type.Leaves.Zip(type.Split(frame.Slots[declaration.Symbol.Slot])))
        {
            (Value? lower, Value? upper) = (Bound(leaf, "lower", frame), Bound(leaf, "upper", frame));
            frame.Machine.At = declaration.At;
            leaf.Validate(frame.Machine, value, lower, upper);
        }
    }

    private void AddBounds(DeclaredType type)
    {
        foreach (Expression bound in type.Bounds.Values)
        {
            _bounds[bound] = Compiler.Expressions.Compile(bound);
        }

        Array.ForEach(type.Parts, AddBounds);
    }
}
