using static Inference.Fn;

namespace Inference.Models.Epidemics;

/// <summary>
/// The coordinates in which the sampler moves. Counts pin down the growth rate (R0 - 1) / T and the number infected in all, but often
/// not R0, the period T or N, which then lie along a thin curved ridge. In these coordinates the ridge is nearly straight.
/// </summary>
/// <remarks>
/// They are asinh(growth rate × length of the series), log T and, where unknown, about the logs of the number infected in all and at
/// the start. Each unknown depends on its own coordinate and on earlier ones, so the Jacobian is a product of slopes.
/// </remarks>
internal sealed class SirCoordinates
{
    public const string Name = "coordinates";

    // R0 solves R0 - Floor² / R0 = 1 - Floor² + growth × T. It follows 1 + growth × T down to about this value, and then tends to 0.
    private const double Floor = 0.2;

    private readonly double _span;

    public SirCoordinates(Model model, EpidemicOptions options, double span, bool showsGrowth)
    {
        _span = span;
        int length = 2 + (options.Population is null ? 1 : 0) + (options.Initial is null ? 1 : 0);
        Expr x = model.Parameter(Name, Dist.Flat(), length, keep: false);
        Period = Exp(x[1]);
        Expr line = 1 - (Floor * Floor) + ((Exp(x[0]) - Exp(-x[0])) / (2 * span) * Period);
        Expr root = Sqrt(Square(line) + (4 * Floor * Floor));
        R0 = Where(line > 0, (line + root) / 2, 2 * Floor * Floor / (root - line));
        Expr logJacobian = x[1] + Log(R0 / root) + x[1] + LogSumExp(x[0], -x[0]);

        Population = options.Population ?? 0;
        if (options.Population is null)
        {
            // Counts that never grow may come from R0 below 1, where they say nothing of N and the plain logarithm does better.
            Expr logSpare = showsGrowth ? x[2] - LogRoughFinalSize(Log(R0)) : x[2];
            Population = (options.Initial ?? 0) + Exp(logSpare);
            logJacobian += logSpare;
        }

        Initial = options.Initial ?? 0;
        if (options.Initial is null)
        {
            // Near exp(x) while that is small beside N, and always below N.
            Initial = 1 / (Exp(-x[^1]) + (1 / Population));
            logJacobian += (2 * Log(Initial)) - x[^1];
        }

        model.AddLogDensity(logJacobian);
    }

    public Expr R0 { get; }

    public Expr Period { get; }

    public Expr Population { get; }

    public Expr Initial { get; }

    /// <summary>The first two coordinates.</summary>
    public double[] Of(double r0, double period) => [Math.Asinh((r0 - 1) * (1 + (Floor * Floor / r0)) / period * _span), Math.Log(period)];

    // Close to the root of 1 - p = exp(-p R0), but smooth and above 0 for every R0. Any such function leaves the posterior the same.
    private static Expr LogRoughFinalSize(Expr logR0)
    {
        Expr excess = (logR0 + Sqrt(Square(logR0) + 4e-4)) / 2;
        return Log1mExp(-(0.002 + (excess * (2 + (0.4 * excess)))));
    }
}
