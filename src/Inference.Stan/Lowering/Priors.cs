using Inference.Stan.Evaluation;
using Inference.Stan.Library;
using Inference.Stan.Syntax;

namespace Inference.Stan.Lowering;

/// <summary>Finds the statements that can serve as parameters' priors, and an order in which the parameters can be declared.</summary>
/// <remarks>
/// Such a statement stands directly in the model block, has a whole parameter on its left, and reads only data and other parameters.
/// Any other stays an added term on a flat prior, which is the same density.
/// </remarks>
internal sealed class Priors
{
    private readonly Dictionary<Symbol, Declaration> _parameters;
    private readonly Dictionary<Symbol, List<Symbol>> _reads;
    private readonly Dictionary<Symbol, Statement> _chosen = [];

    public Priors(ProgramTree program)
    {
        _parameters = program.Declarations(Section.Parameters).ToDictionary(declaration => declaration.Symbol);
        _reads = _parameters.ToDictionary(
            entry => entry.Key, entry => Reads(entry.Value.Type.Expressions).Where(_parameters.ContainsKey).ToList());
        foreach (Statement statement in program[Section.Model])
        {
            if (statement is not Tilde { IsTruncated: true } && DensityCompiler.DensityOf(statement) is { Function: null } call
                && Subject(call) is { } symbol && _parameters.TryGetValue(symbol, out Declaration? parameter)
                && !_chosen.ContainsKey(symbol) && Suits(call, parameter.Type))
            {
                Symbol[] read = [.. Reads(call.Children[1..]).Where(each => each.Section > Section.TransformedData)];
                if (Array.TrueForAll(read, _parameters.ContainsKey) && !InOrder(read).Contains(symbol))
                {
                    _chosen[symbol] = statement;
                    _reads[symbol].AddRange(read);
                }
            }
        }
    }

    /// <summary>Each parameter after those that its bounds and its prior read.</summary>
    public IEnumerable<Declaration> Order => InOrder(_parameters.Keys).Select(symbol => _parameters[symbol]);

    public Call? Of(Declaration parameter) =>
        _chosen.TryGetValue(parameter.Symbol, out Statement? chosen) ? DensityCompiler.DensityOf(chosen) : null;

    public bool Holds(Statement statement) => _chosen.Values.Contains(statement, ReferenceEqualityComparer.Instance);

    private static IEnumerable<Symbol> Reads(IEnumerable<Expression> expressions) =>
        expressions.SelectMany(expression => expression.Descendants()).OfType<Variable>().Select(variable => variable.Symbol)
            .OfType<Symbol>();

    private static Symbol? Subject(Call density) => density.Children[0] switch
    {
        Variable variable when !variable.Type.IsScalar => variable.Symbol,
        _ when !density.Children[1..].All(argument => argument.Type.IsScalar) => null,
        Variable variable => variable.Symbol,
        Call { Function: null, Name: "to_vector" or "to_array_1d", Children: [Variable variable] } => variable.Symbol,
        _ => null,
    };

    private static bool Suits(Call density, DeclaredType type) => ExpressionCompiler.OverloadOf(density).Family switch
    {
        _ when type.Bounds.ContainsKey("offset") || type.Bounds.ContainsKey("multiplier") => false,
        _ when density.Descendants().OfType<Call>().Any(call => call.Function is not null) => false,
        Univariate { Name: "uniform" or "pareto" } => !type.IsStructured && density.Children[1..].All(argument => argument.IsData),
        Univariate family => !type.IsStructured && !family.HasMovingSupport && !family.IsUnchecked,
        { Name: var name } => type.ArraySizes.Length == 0 && density.Children[1].Type.Dimensions == 0 && (type.Name, name) is
            ("simplex", "dirichlet") or ("cholesky_factor_corr", "lkj_corr_cholesky") or ("corr_matrix", "lkj_corr"),
        _ => false,
    };

    private List<Symbol> InOrder(IEnumerable<Symbol> roots)
    {
        (List<Symbol> order, HashSet<Symbol> seen) = ([], []);
        for (Stack<(Symbol Symbol, bool IsReady)> rest = new(roots.Reverse().Select(root => (root, false))); rest.TryPop(out var next);)
        {
            if (next.IsReady)
            {
                order.Add(next.Symbol);
            }
            else if (seen.Add(next.Symbol))
            {
                rest.Push((next.Symbol, true));
                _reads[next.Symbol].ForEach(read => rest.Push((read, false)));
            }
        }

        return order;
    }
}
