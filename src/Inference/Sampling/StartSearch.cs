using Inference.Sampling.Dynamics;

namespace Inference.Sampling;

/// <summary>Finds where a chain starts: a point at which the density and its gradient are finite, and not hopelessly low.</summary>
internal static class StartSearch
{
    private const int Attempts = 100;
    private const int Candidates = 24;

    // The first candidate that is this close to the best is taken. Always taking the best would gather the chains in one mode,
    // and R-hat could then not reveal another.
    private const double Tolerance = 50;

    /// <summary>Leaves the Hamiltonian at the start, evaluated. If none is found it takes the fallback, and throws without one.</summary>
    public static void Find(
        IChainTarget target, Hamiltonian hamiltonian, IReadOnlyDictionary<string, double[]>? initialValues, RandomStream random,
        double[]? fallback = null)
    {
        List<Candidate> candidates = [];
        for (int attempt = 0; attempt < Attempts && candidates.Count < Candidates; attempt++)
        {
            // Once there is a start, the rest are drawn like the first two.
            target.ProposeStart(hamiltonian.Position, candidates.Count == 0 ? attempt : candidates.Count % 2, initialValues, random);
            if (!hamiltonian.Evaluate())
            {
                continue;
            }

            // A proposal replaces any discrete state too, so there is no going back to an earlier one.
            if (target.HasSweeps)
            {
                return;
            }

            unsafe
            {
                candidates.Add(new Candidate(hamiltonian.Position.ToArray(), hamiltonian.Current->LogDensity));
            }
        }

        if (candidates.Count == 0)
        {
            candidates.Add(new Candidate(fallback ?? throw new ModelException(target.ExplainFailedStart(hamiltonian.Position)), 0));
        }

        double best = candidates.Max(candidate => candidate.LogDensity);
        candidates.First(candidate => candidate.LogDensity >= best - Tolerance).Position.CopyTo(hamiltonian.Position);
        hamiltonian.Evaluate();
    }

    private sealed record Candidate(double[] Position, double LogDensity);
}
