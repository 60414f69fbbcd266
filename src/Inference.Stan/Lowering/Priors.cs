using Inference.Stan.Evaluation;
using Inference.Stan.Library;
using Inference.Stan.Syntax;

namespace Inference.Stan.Lowering;

/// <summary>Finds the statements that may serve as parameters' priors, and an order in which the parameters can be declared.</summary>
/// <remarks>
/// Such statements have the parameter or parts of it on their left, and arguments that can be computed before it is declared. Any other
/// stays an added term on a flat prior, which is the same density.
/// </remarks>
internal sealed class Priors
{
    private readonly Dictionary<Symbol, Declaration> _parameters;
    private readonly Dictionary<Symbol, List<Symbol>> _reads;
    private readonly Dictionary<Symbol, (Statement[] Densities, Slice Slice)> _candidates = [];

    public Priors(ProgramTree program)
    {
        _parameters = program.Declarations(Section.Parameters).ToDictionary(declaration => declaration.Symbol);
        _reads = _parameters.ToDictionary(
            entry => entry.Key, entry => Slice.SymbolsIn(entry.Value.Type.Expressions).Where(_parameters.ContainsKey).ToList());
        Statement[] all = [.. program[Section.TransformedParameters], .. program[Section.Model]];
        var densities =
            from outer in program[Section.Model]
            from statement in outer.Descendants()
            let call = statement is Tilde { IsTruncated: true } ? null : DensityCompiler.DensityOf(statement)
            where call is { Function: null }
            let symbol = Slice.Subject(call.Children[0])?.Symbol
            where symbol is not null && _parameters.ContainsKey(symbol)
                && Suits(call, _parameters[symbol].Type, isOutermost: ReferenceEquals(statement, outer))
            group (Statement: statement, Call: call) by symbol;
        foreach (var own in densities)
        {
            // One statement on the whole parameter will do, and otherwise all those of one family are needed.
            var whole = own.Where(each => each.Call.Children[0] is Variable).Take(1).ToArray();
            Statement[] chosen = [.. (whole.Length > 0 ? whole : own.Where(each => FamilyOf(each.Call) == FamilyOf(own.First().Call)))
                .Select(each => each.Statement)];
            var slice = new Slice(all, chosen);
            Symbol[] read = [.. slice.Reads.Where(_parameters.ContainsKey).OrderBy(symbol => symbol.Slot)];
            if (!slice.HasLostJumps && !InOrder(read).Contains(own.Key))
            {
                _candidates[own.Key] = (chosen, slice);
                _reads[own.Key].AddRange(read);
            }
        }
    }

    /// <summary>Each parameter after those that its bounds and its prior read.</summary>
    public IEnumerable<Declaration> Order => InOrder(_parameters.Keys).Select(symbol => _parameters[symbol]);

    public static Family? FamilyOf(Call density) => ExpressionCompiler.OverloadOf(density).Family;

    public (Statement[] Densities, Slice Slice)? Of(Declaration parameter) =>
        _candidates.TryGetValue(parameter.Symbol, out var found) ? found : null;

    private static bool Suits(Call density, DeclaredType type, bool isOutermost) => FamilyOf(density) switch
    {
        _ when type.Bounds.ContainsKey("offset") || type.Bounds.ContainsKey("multiplier") || type.Parts.Length > 0 => false,

        // What such a function adds would be lost with the statement.
        _ when density.Descendants().OfType<Call>().Any(call => call.Function is not null) => false,
        Univariate { Name: "uniform" or "pareto" } => !type.IsStructured,
        Univariate family => !type.IsStructured && !family.HasMovingSupport && !family.IsUnchecked,
        { Name: var name } => isOutermost && density.Children is [Variable, { Type.Dimensions: 0 } argument] && type.ArraySizes.Length == 0
            && Slice.SymbolsIn([argument]).All(symbol => symbol.Section <= Section.Parameters)
            && (type.Name, name) is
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
