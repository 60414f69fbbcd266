using Inference.Modes;
using Inference.Results;
using Inference.Sampling;
using Inference.Storage;
using static System.FormattableString;

namespace Inference.Running;

/// <summary>A posterior whose chains are ladders.</summary>
/// <param name="posterior">A target whose workspaces have no sweeps, though they may have whole numbers.</param>
/// <param name="options">The run's options, with their seed.</param>
internal sealed class TemperedTarget(ITarget posterior, SampleOptions options) : ITarget
{
    private const int MostModesNamed = 4;

    private readonly Lock _searching = new();
    private Landmarks? _landmarks;

    public int Dimension => 0;

    public bool HasTrajectories => posterior.Dimension > 0;

    public IReadOnlyList<PosteriorVariable> Variables => posterior.Variables;

    public IReadOnlyList<Finding> Findings => posterior.Findings;

    public IReadOnlyDictionary<string, string> Steps => posterior.Steps.Count > 0
        ? posterior.Steps
        : Variables.ToDictionary(variable => variable.Name, _ => "tempered NUTS");

    public double Accuracy => posterior.Accuracy;

    public object? Source => posterior.Source;

    public ModelSignature Signature() => posterior.Signature();

    public IEnumerable<Finding> Examine(IChainTarget chain, ReadOnlySpan<double> position) =>
        posterior.Examine(((TemperedChain)chain).Posterior, ((TemperedChain)chain).Visit());

    public IChainTarget CreateChain(int spareThreads)
    {
        IChainTarget workspace = posterior.CreateChain(spareThreads);
        lock (_searching)
        {
            _landmarks ??= new Landmarks(workspace, new ElementIndex(Variables).Count, options);
            return new TemperedChain(workspace, _landmarks, options);
        }
    }

    /// <summary>Whether the ladders mixed, and how the draws are shared among the known modes.</summary>
    public IEnumerable<Finding> Review(Posterior draws)
    {
        Mode[] modes = _landmarks!.Modes;
        double[] visits = [.. modes.Select((_, k) => draws.Chains.Sum(chain => chain.Ladder!.Visits[k]))];
        int[] seen = [.. Enumerable.Range(0, modes.Length).Where(k => visits[k] >= Census.NegligibleShare * visits.Sum() && visits[k] > 0)
            .OrderByDescending(k => visits[k])];
        List<Finding> findings = [.. TemperingChecks.Of(draws, mayLackModes: _landmarks.HasLooseEnds)];
        if (seen.Length > 1)
        {
            IEnumerable<string> places = seen.Take(MostModesNamed).Select(k => Invariant($"{100 * visits[k] / visits.Sum():G2}% at ")
                + ModeChecks.PlaceOf(draws, modes[k], modes[k == seen[0] ? seen[1] : seen[0]]));
            findings.Add(Found.Model(
                "tempered-modes",
                Invariant($"The draws are shared among at least {seen.Length} modes: {string.Join("; ", places)}."),
                "A mean or a median may lie between them, where there is no mass, so report each mode.").AsNote());
        }

        return findings;
    }
}
