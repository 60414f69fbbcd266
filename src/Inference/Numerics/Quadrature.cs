namespace Inference.Numerics;

/// <summary>Adaptive integration of a function with several values, in memory of its own.</summary>
/// <remarks>
/// A double exponential change of variable (Takahasi and Mori, 1974) takes in infinite limits and poles at the ends. The new range is cut
/// into panels. One whose Gauss-Legendre sum differs too much from that of its halves is halved in turn.
/// </remarks>
internal sealed class Quadrature(int width, double tolerance, Func<double, ReadOnlySpan<double>> function)
{
    // At this distance the points are within 1e-275 of a finite limit, or beyond 1e137.
    private const double Reach = 6;

    // A sum this small has lost digits that no halving brings back.
    private const double Underflow = 1e-305;
    private const int FirstPanels = 6, MostPanels = 400, Deepest = 50;

    // For each panel that waits: its ends, and its own sums.
    private readonly double[] _pending = new double[(FirstPanels + Deepest + 2) * (2 + width)];
    private readonly double[] _sizes = new double[width], _scales = new double[width], _whole = new double[width];
    private double _lower, _upper;

    public bool TryIntegrate(double lower, double upper, Span<double> totals)
    {
        (_lower, _upper) = (Math.Min(lower, upper), Math.Max(lower, upper));
        totals.Clear();
        if (!(_lower < _upper))
        {
            return lower == upper;
        }

        Array.Clear(_scales);
        int count = 0;
        for (; count < FirstPanels; count++)
        {
            Sum(count, Reach * ((2.0 * count / FirstPanels) - 1), Reach * ((2.0 * (count + 1) / FirstPanels) - 1));
            Vectors.AddScaled(_scales, 1, _sizes);
        }

        for (int panels = 0; count > 0; panels++)
        {
            if (panels == MostPanels || count > FirstPanels + Deepest || !Array.TrueForAll(_scales, double.IsFinite))
            {
                return false;
            }

            Span<double> top = Panel(count - 1);
            (double from, double to) = (top[0], top[1]);
            top[2..].CopyTo(_whole);
            for (int half = 0; half < 2; half++)
            {
                Sum(count - 1 + half, half == 0 ? from : (from + to) / 2, half == 0 ? (from + to) / 2 : to);
                for (int k = 0; k < width; k++)
                {
                    _scales[k] = Math.Max(_scales[k], _sizes[k]);
                }
            }

            bool isSettled = true;
            for (int k = 0; k < width; k++)
            {
                isSettled &= Math.Abs(top[2 + k] + Panel(count)[2 + k] - _whole[k]) <= (tolerance / 8 * _scales[k]) + Underflow;
            }

            for (int half = 0; half < 2 && isSettled; half++)
            {
                Vectors.AddScaled(totals, lower < upper ? 1 : -1, Panel(count - 1 + half)[2..]);
            }

            count += isSettled ? -1 : 1;
        }

        // What lies beyond the last points is negligible only if the integral converges.
        return IsNegligibleAt(-Reach) && IsNegligibleAt(Reach);
    }

    private Span<double> Panel(int number) => _pending.AsSpan(number * (2 + width), 2 + width);

    private bool IsNegligibleAt(double t)
    {
        // A point that has rounded onto a limit says nothing, so the last one before that is taken.
        (double x, double slope) = PointAt(t);
        for (; (x <= _lower || x >= _upper) && Math.Abs(t) > 0.5; t *= 0.99)
        {
            (x, slope) = PointAt(t);
        }

        return x <= _lower || x >= _upper || !(Math.Abs(function(x)[0] * slope) > Math.Max(tolerance * 100, 1e-5) * _scales[0] + Underflow);
    }

    private void Sum(int number, double from, double to)
    {
        Span<double> panel = Panel(number);
        panel.Clear();
        Array.Clear(_sizes);
        (panel[0], panel[1]) = (from, to);
        for (int i = 0; i < GaussLegendre.Count; i++)
        {
            double t = from + ((to - from) * GaussLegendre.Nodes[i]);
            (double x, double slope) = PointAt(t);
            ReadOnlySpan<double> values = x > _lower && x < _upper ? function(x) : [];
            for (int k = 0; k < values.Length; k++)
            {
                // Far out, a formula such as x^9 exp(-x) is infinity times 0.
                double term = double.IsNaN(values[k]) && Math.Abs(t) > 2 && IsFarOut(x)
                    ? 0
                    : values[k] * slope * GaussLegendre.Weights[i] * (to - from);
                panel[2 + k] += term;
                _sizes[k] += Math.Abs(term);
            }
        }
    }

    private bool IsFarOut(double x) =>
        (x > 0 && double.IsInfinity(_upper) && !(x - _lower < 100)) || (x < 0 && double.IsInfinity(_lower) && !(_upper - x < 100));

    private (double X, double Slope) PointAt(double t)
    {
        double u = Math.PI / 2 * Math.Sinh(t), slope = Math.PI / 2 * Math.Cosh(t);
        switch (double.IsFinite(_lower), double.IsFinite(_upper))
        {
            case (true, true):
                double near = 1 / (1 + Math.Exp(2 * Math.Abs(u))), distance = (_upper - _lower) * near;
                return (t < 0 ? _lower + distance : _upper - distance, 2 * slope * distance * (1 - near));
            case (false, false):
                return (Math.Sinh(u), slope * Math.Cosh(u));
            default:
                return (double.IsFinite(_lower) ? _lower + Math.Exp(u) : _upper - Math.Exp(u), slope * Math.Exp(u));
        }
    }
}
