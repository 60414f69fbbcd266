using Inference.Results;

namespace Inference;

/// <summary>The draws of one or more chains, with what the sampler did. It never changes, and is safe to share between threads.</summary>
public sealed partial class Posterior
{
    private Summary? _summary;

    internal Posterior(IReadOnlyList<PosteriorVariable> variables, IReadOnlyList<PosteriorChain> chains)
    {
        Variables = variables;
        Chains = chains;
        Index = new ElementIndex(variables);
        foreach (PosteriorChain chain in chains)
        {
            DrawCount += chain.Length;
            Divergences += chain.Divergences;
        }
    }

    /// <summary>The variables, in order of declaration.</summary>
    public IReadOnlyList<PosteriorVariable> Variables { get; }

    /// <summary>Each chain's length, statistics and timings. Lengths differ after a cancelled run, and may be 0.</summary>
    public IReadOnlyList<PosteriorChain> Chains { get; }

    /// <summary>The number of draws in all chains together.</summary>
    public int DrawCount { get; }

    /// <summary>The number of divergent draws in all chains together.</summary>
    public int Divergences { get; }

    /// <summary>The options of the run, with its seed and warm-up filled in; null for chains that came from elsewhere.</summary>
    public SampleOptions? Options { get; internal init; }

    /// <summary>The seed that repeats the run; null for chains that came from elsewhere.</summary>
    public long? Seed => Options?.Seed;

    /// <summary>False if the run was stopped before every chain had all its draws.</summary>
    public bool IsComplete { get; internal init; } = true;

    /// <summary>False for draws that are no Markov chain, such as those of an approximation. They have no R-hat or ESS.</summary>
    public bool IsChain { get; internal init; } = true;

    /// <summary>Pareto k of Pathfinder's importance weights: above 0.7, its draws are not reliable. Null for other draws.</summary>
    public double? ParetoK => Chains is [var only] ? only.ParetoK : null;

    /// <summary>The kind of step that updated each unknown, by the unknown's name.</summary>
    public IReadOnlyDictionary<string, string> Steps { get; internal init; } = new Dictionary<string, string>();

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings => Summary().Findings;

    /// <summary>Every reason to doubt the draws, each with a next step. Empty when all checks pass.</summary>
    public IReadOnlyList<string> Warnings => Summary().Warnings;

    /// <summary>The model that was sampled, for the members that the language adds.</summary>
    internal object? Source { get; init; }

    /// <summary>Findings that cannot be read off the draws.</summary>
    internal IReadOnlyList<Finding> RunFindings { get; init; } = [];

    /// <summary>Whether there are variables besides those that the run recorded.</summary>
    internal bool HasAddedVariables { get; init; }

    internal ElementIndex Index { get; }

    /// <summary>Whether a name such as <c>mu</c> or <c>theta[0]</c> stands for a single value with draws.</summary>
    public bool Contains(string name) => Index.TryFind(name, out _);

    /// <summary>The variable of this name, which has no index.</summary>
    public PosteriorVariable Variable(string name) => Variables[Index.VariableNamed(name)];

    /// <summary>A copy of the draws of one value: all chains, one after another.</summary>
    /// <param name="name">Such as <c>mu</c>, <c>theta[0]</c>, <c>m[0,1]</c> or <c>phi[infant]</c>.</param>
    public double[] Draws(string name)
    {
        double[] draws = new double[DrawCount];
        CopyColumn(Index.Find(name), draws);
        return draws;
    }

    /// <summary>A copy of one chain's draws of one value.</summary>
    /// <param name="name">Such as <c>mu</c> or <c>theta[0]</c>.</param>
    /// <param name="chain">The chain's index, from 0.</param>
    public double[] Draws(string name, int chain)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(chain);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(chain, Chains.Count);
        return Chains[chain].Columns[Index.Find(name)].ToArray();
    }

    /// <summary>All elements of a variable in one draw, in row-major order.</summary>
    /// <param name="variable">The variable's name, with no index.</param>
    /// <param name="draw">The draw's place among all chains, one after another.</param>
    public double[] Values(string variable, int draw)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(draw);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(draw, DrawCount);
        int index = Index.VariableNamed(variable), chain = 0;
        while (draw >= Chains[chain].Length)
        {
            draw -= Chains[chain++].Length;
        }

        double[] values = new double[Variables[index].Length];
        for (int element = 0; element < values.Length; element++)
        {
            values[element] = Chains[chain].Columns[Index.StartOf(index) + element].Span[draw];
        }

        return values;
    }

    /// <summary>These draws, taken as independent ones and not as chains, so that no check of mixing applies.</summary>
    public Posterior AsIndependentDraws() => new(Variables, Chains)
    {
        Options = Options,
        IsComplete = IsComplete,
        IsChain = false,
        Steps = Steps,
        Source = Source,
        RunFindings = RunFindings,
        HasAddedVariables = HasAddedVariables,
    };

    /// <summary>Estimates and diagnostics for each value, and the warnings. Computed once.</summary>
    public Summary Summary() => _summary ??= new Summary(this);

    /// <summary>The summary's table and warnings.</summary>
    public override string ToString() => Summary().ToString();

    internal void CopyColumn(int column, Span<double> destination)
    {
        foreach (PosteriorChain chain in Chains)
        {
            chain.Columns[column].Span.CopyTo(destination);
            destination = destination[chain.Length..];
        }
    }
}
