using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>A density of drift distances, scaled to integrate to 1, on panels within which Simpson's rule holds.</summary>
internal sealed class StartingDensity
{
    private const int PanelsPerDoubling = 32;
    private const int MostPanels = 1_000_000;

    private readonly Func<double, double> _shape;
    private readonly double[] _below;

    public StartingDensity(Func<double, double> shape)
    {
        _shape = shape;
        List<double> edges = [Staircase.FirstEdge], below = [0];
        double lastDoubling = 0;
        for (double from = Staircase.FirstEdge; from < 1e15 && !HasOverflowed(from); from *= 2)
        {
            double before = below[^1];
            for (int i = 1; i <= PanelsPerDoubling; i++)
            {
                Divide(edges[^1], from * (1 + ((double)i / PanelsPerDoubling)));
            }

            lastDoubling = below[^1] - before;
        }

        if (!(lastDoubling < 1e-7 * below[^1]))
        {
            throw new InputException("The density of drift distances at the start must have a finite total above 0.");
        }

        (Edges, _below) = ([.. edges], [.. below]);

        // A formula such as a^20 exp(-a) turns into infinity times 0 long after it has vanished.
        bool HasOverflowed(double from) => lastDoubling < 1e-14 * below[^1] && double.IsNaN(shape(2 * from));

        void Divide(double from, double to)
        {
            double middle = (from + to) / 2, halves = Simpson(from, middle) + Simpson(middle, to);
            bool isRough = Math.Abs(halves - Simpson(from, to)) > Math.Max(1e-8 * halves, 1e-12 * below[^1]);
            if (isRough && to - from > 1e-11 * to && halves > 1e-100 && edges.Count < MostPanels)
            {
                Divide(from, middle);
                Divide(middle, to);
                return;
            }

            edges.Add(to);
            below.Add(below[^1] + halves);
        }
    }

    public double[] Edges { get; }

    public double At(double distance) => Shape(distance) / _below[^1];

    public double ShareBelow(double distance)
    {
        int panel = Staircase.LastAtOrBelow(Edges, distance);
        return panel < 0 ? 0
            : panel == Edges.Length - 1 ? 1
            : Math.Min(_below[panel] + Simpson(Edges[panel], distance), _below[panel + 1]) / _below[^1];
    }

    private double Simpson(double from, double to) => (to - from) * (Shape(from) + (4 * Shape((from + to) / 2)) + Shape(to)) / 6;

    private double Shape(double distance)
    {
        double value = _shape(distance);
        return value is >= 0 and < double.PositiveInfinity
            ? value
            : throw new InputException(
                Invariant($"The density at the start is {value} at a = {distance:G6}, but must be 0 or more, and finite."));
    }
}
