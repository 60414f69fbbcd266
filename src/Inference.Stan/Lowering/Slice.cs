using Inference.Stan.Evaluation;
using Inference.Stan.Syntax;

namespace Inference.Stan.Lowering;

/// <summary>The least of a program that gives some density statements their arguments: those statements, and what they depend on.</summary>
internal sealed class Slice
{
    private readonly HashSet<Statement> _wanted;

    public Slice(Statement[] program, IEnumerable<Statement> wanted)
    {
        _wanted = new(wanted, ReferenceEqualityComparer.Instance);
        for (int known = -1; known < Reads.Count;)
        {
            known = Reads.Count;
            Statements = Keep(program);
        }
    }

    public Statement[] Statements { get; private set; } = [];

    /// <summary>The variables that it reads, apart from the one on the left of a wanted statement.</summary>
    public HashSet<Symbol> Reads { get; } = [];

    /// <summary>Whether a loop in it has lost a break or a continue, so that it does not run as the program does.</summary>
    public bool HasLostJumps { get; private set; }

    /// <summary>The statements with some taken out, wherever they stand.</summary>
    public static Statement[] Without(Statement[] statements, HashSet<Statement> removed) =>
        Array.ConvertAll(statements, statement => Without(statement, removed));

    public static IEnumerable<Symbol> SymbolsIn(IEnumerable<Expression?> expressions) => expressions.OfType<Expression>()
        .SelectMany(expression => expression.Descendants()).OfType<Variable>().Select(variable => variable.Symbol).OfType<Symbol>();

    /// <summary>The variable whose elements an expression only picks or rearranges.</summary>
    public static Variable? Subject(Expression value) => value switch
    {
        Indexed or Call { Function: null, Name: "to_vector" or "to_row_vector" or "to_array_1d" or "'" or "row" or "col" } =>
            Subject(value.Children[0]),
        _ => value as Variable,
    };

    private static Statement Without(Statement statement, HashSet<Statement> removed) => statement switch
    {
        _ when removed.Contains(statement) => new Block(statement.At, []),
        Block block => block with { Statements = Without(block.Statements, removed) },
        If { Else: { } otherwise } both => both with { Then = Without(both.Then, removed), Else = Without(otherwise, removed) },
        If branch => branch with { Then = Without(branch.Then, removed) },
        While loop => loop with { Body = Without(loop.Body, removed) },
        For loop => loop with { Body = Without(loop.Body, removed) },
        _ => statement,
    };

    // From the last to the first, since a value is computed before it is used.
    private Statement[] Keep(Statement[] statements) => [.. Enumerable.Reverse(statements).Select(Keep).OfType<Statement>().Reverse()];

    private Statement? Keep(Statement statement)
    {
        if (_wanted.Contains(statement))
        {
            Call density = DensityCompiler.DensityOf(statement)!;
            Variable subject = Subject(density.Children[0])!;
            return Reading(statement, [.. density.Descendants().OfType<Variable>().Where(variable => variable != subject)]);
        }

        return statement switch
        {
            Declaration made when Reads.Contains(made.Symbol) => Reading(made, [made.Initial, .. made.Type.Expressions]),
            Increment { Instead: { } assignment } => Keep(assignment),
            Assignment assignment when assignment.Assigned.Any(Reads.Contains) => Reading(assignment, assignment.Target, assignment.Value),
            Block block when Keep(block.Statements) is [_, ..] kept => block with { Statements = kept },
            If branches => KeepBranches(branches),
            While loop when KeepBody(loop.Body) is { } body => Reading(loop with { Body = body }, loop.Condition),
            For loop when KeepBody(loop.Body) is { } body => Reading(loop with { Body = body }, loop.From, loop.To),
            _ => null,
        };
    }

    private Statement? KeepBranches(If branches)
    {
        (Statement? then, Statement? otherwise) = (Keep(branches.Then), branches.Else is null ? null : Keep(branches.Else));
        return (then ?? otherwise) is null
            ? null
            : Reading(branches with { Then = then ?? new Block(branches.At, []), Else = otherwise }, branches.Condition);
    }

    private Statement? KeepBody(Statement body)
    {
        Statement? kept = Keep(body);
        HasLostJumps |= kept is not null && body.Descendants().Any(each => each is Jump);
        return kept;
    }

    private Statement Reading(Statement statement, params Expression?[] expressions)
    {
        Reads.UnionWith(SymbolsIn(expressions));
        return statement;
    }
}
