namespace Inference.Sampling.Dynamics;

/// <summary>
/// The step of WALNUTS (Bou-Rabee, Carpenter, Kleppe and Liu 2025). A leapfrog step that changes the energy too much is taken again as 2,
/// 4, 8, ... smaller ones. It stands only if the same rule, followed backward from its end, would split it alike, so it is reversible.
/// </summary>
internal sealed unsafe class StepRefiner
{
    /// <summary>A step that changes the energy by more than this is split.</summary>
    public const double Tolerance = 1.5;

    private const int MostHalvings = 8;

    private readonly Hamiltonian _hamiltonian;
    private readonly VectorPool _pool;
    private readonly Point _scratch;
    private readonly double* _momentum;

    public StepRefiner(Hamiltonian hamiltonian)
    {
        (_hamiltonian, _pool) = (hamiltonian, new VectorPool(hamiltonian.Dimension, 4));
        _scratch = new Point { Position = _pool.Take(), Gradient = _pool.Take(), Force = _pool.Take() };
        _momentum = _pool.Take();
    }

    /// <summary>
    /// Takes again a step that has just been taken whole. Where it cannot be taken, its end has the energy of a divergence.
    /// </summary>
    /// <returns>False if the step is not reversible, so that the trajectory must end before it.</returns>
    public bool Refine(Point* from, double* momentum, double step, Point* to, double* newMomentum)
    {
        double coarser, error = Bounded(to->Energy - from->Energy);
        int halvings = 0;
        do
        {
            (coarser, error) = (error, Integrate(from, momentum, step, ++halvings, to, newMomentum));
        }
        while (!IsLast(halvings, error, coarser));

        if (!double.IsFinite(error))
        {
            to->Energy = double.PositiveInfinity;
            return true;
        }

        Point back = _scratch;
        coarser = double.PositiveInfinity;
        for (int level = 0; level < halvings; level++)
        {
            double backward = Integrate(to, newMomentum, -step, level, &back, _momentum);
            if (IsLast(level, backward, coarser))
            {
                return false;
            }

            coarser = backward;
        }

        return IsLast(halvings, -error, coarser);
    }

    // An error that halving no longer changes is a jump in the density, and a sudden failure twice over is a wall. No step is small enough.
    private static bool IsLast(int halvings, double error, double coarser) =>
        Math.Abs(error) <= Tolerance || Math.Abs(error - coarser) <= Tolerance / 4 || halvings == MostHalvings
        || (halvings >= 3 && double.IsNaN(error) && double.IsNaN(coarser));

    private static double Bounded(double error) => Math.Abs(error) <= Hamiltonian.DivergenceThreshold ? error : double.PositiveInfinity;

    /// <summary>
    /// The change in energy over a step in 2^halvings parts: infinite if it blows up, and NaN if it fails out of the blue.
    /// </summary>
    private double Integrate(Point* from, double* momentum, double step, int halvings, Point* to, double* newMomentum)
    {
        double start = from->Energy, error = 0;
        for (int part = 0, parts = 1 << halvings; part < parts; part++)
        {
            double energy = _hamiltonian.Leapfrog(part == 0 ? from : to, part == 0 ? momentum : newMomentum, step / parts, to, newMomentum);
            if (double.IsInfinity(Bounded(energy - start)))
            {
                return !double.IsFinite(energy) && Math.Abs(error) <= Tolerance ? double.NaN : double.PositiveInfinity;
            }

            error = energy - start;
        }

        return error;
    }
}
