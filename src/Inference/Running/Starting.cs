using Inference.Optimisation;
using Inference.Sampling;
using Inference.Sampling.Dynamics;

namespace Inference.Running;

/// <summary>Finds where a chain starts: the first random point at which the density and its gradient are finite.</summary>
/// <remarks>
/// Starts are never compared. Choosing among them would gather the chains in one mode, and R-hat could not reveal another.
/// </remarks>
internal static class Starting
{
    private const int Attempts = 100, MostEvaluations = 60;

    /// <summary>Leaves the chain at its start, evaluated.</summary>
    public static void Find(Chain chain, IReadOnlyDictionary<string, double[]>? initialValues, bool mayClimb)
    {
        Hamiltonian hamiltonian = chain.Hamiltonian;

        // Half of the chains try a narrow prior first.
        int first = chain.Random.NextInt(2);
        for (int attempt = first; attempt < first + Attempts; attempt++)
        {
            chain.Target.ProposeStart(hamiltonian.Position, attempt, initialValues, chain.Random);
            if (hamiltonian.Evaluate())
            {
                if (mayClimb)
                {
                    LeaveTheDepths(chain);
                }

                return;
            }
        }

        throw new ModelException(chain.Target.ExplainFailedStart(hamiltonian.Position));
    }

    /// <summary>
    /// From a start far below its own peak, warm-up would be spent on the way up. So the chain climbs most of that way, which keeps it on
    /// the slope where it began. It stops well short of the top, which may be the neck of a funnel.
    /// </summary>
    private static void LeaveTheDepths(Chain chain)
    {
        (Hamiltonian hamiltonian, double depth) = (chain.Hamiltonian, 1000 + (50.0 * chain.Target.Dimension));
        var density = new Counted(chain.Target, hamiltonian);
        var look = new Ascent(density, [.. hamiltonian.Position]);
        look.Climb(tolerance: 1, MostEvaluations);
        if (look.Value - chain.LogDensity > depth)
        {
            var climb = new Ascent(density, [.. hamiltonian.Position]);
            climb.Climb(tolerance: 1, MostEvaluations, goal: look.Value - depth);
            climb.Position.CopyTo(hamiltonian.Position);
            hamiltonian.Evaluate();
        }
    }

    private sealed class Counted(ILogDensity density, Hamiltonian account) : ILogDensity
    {
        public int Dimension => density.Dimension;

        public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
        {
            account.Gradients++;
            return density.Evaluate(position, gradient);
        }
    }
}
