using Inference.Sampling;
using Inference.Sampling.Dynamics;

namespace Inference.Running;

/// <summary>
/// Draws alone cannot tell a funnel's long, lognormal tail from one with no sd. A recentred density can, since an effect goes far out only
/// if its score or a scale does, and each of those is one axis.
/// </summary>
internal static class RecentredTails
{
    // A fourth moment exists if the density falls faster than the value's fifth power.
    private const double Near = 10, Far = 20, LeastPower = 5;

    /// <summary>The recentred variables that surely have a mean and an sd.</summary>
    public static string[] WithMoments(Chain chain, ITarget target)
    {
        List<string> names = [];
        int width = target.Variables.Sum(variable => variable.Length);
        foreach (IGrouping<string, (int Effect, int Scale)> links in chain.Hamiltonian.Recentring!.Normal.Links()
            .GroupBy(link => target.NameOfCoordinate(link.Effect)))
        {
            int start = target.Variables.TakeWhile(variable => variable.Name != links.Key).Sum(variable => variable.Length);
            Range columns = start..(start + (target.Variables.FirstOrDefault(variable => variable.Name == links.Key)?.Length ?? 0));
            double[] here = ValuesAt(0, 0).Values;
            if (links.Select(link => link.Scale).Append(links.First().Effect).Distinct().All(axis => Falls(axis, -1) && Falls(axis, 1)))
            {
                names.Add(links.Key);
            }

            bool Falls(int axis, int side)
            {
                (double[] near, double nearDensity) = ValuesAt(axis, side * Near);
                (double[] far, double farDensity) = ValuesAt(axis, side * Far);
                double growth = Math.Log(Reach(far) / Reach(near));
                return Reach(far) <= Reach(near) || double.IsNegativeInfinity(farDensity) || nearDensity - farDensity > LeastPower * growth;
            }

            double Reach(double[] values) => values.Zip(here, (value, usual) => Math.Abs(value - usual)).DefaultIfEmpty().Max();

            (double[] Values, double LogDensity) ValuesAt(int axis, double widths)
            {
                Hamiltonian hamiltonian = chain.Hamiltonian;
                double[] position = [.. hamiltonian.Position], values = new double[width];
                position[axis] += widths * hamiltonian.Metric.Scales[axis];
                try
                {
                    chain.Target.Record(hamiltonian.Recentring.ToModel(position, out _), values, new RandomStream(0));
                    return (values[columns], hamiltonian.Recentring.Evaluate(position, new double[position.Length]));
                }
                catch (Exception error) when (error is not OutOfMemoryException)
                {
                    // A user's code may refuse a point so far out, and then nothing is shown.
                    return ([double.NaN], double.NaN);
                }
            }
        }

        return [.. names];
    }
}
