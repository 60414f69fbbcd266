using static Inference.Fn;

namespace Inference.Models.Epidemics;

/// <summary>
/// The coordinates in which the sampler moves. Counts pin down the growth rate (R0 - 1) / T and the number infected in all, but often
/// not R0, the period T or N, which then lie along a thin curved ridge. In these coordinates the ridge is nearly straight.
/// </summary>
/// <remarks>
/// They are asinh(growth rate × length of the series), log T and, where unknown, about the logs of the number infected in all and at
/// the start; then those of a reported share and of changes. Each unknown depends on its own coordinate and on earlier ones, so the
/// Jacobian is a product of slopes.
/// </remarks>
internal sealed class SirCoordinates
{
    public const string Name = "coordinates", EarlyNoise = "noise";
    public const double LeastReported = 1e-4;

    // R0 solves R0 - Floor² / R0 = 1 - Floor² + growth × T. It follows 1 + growth × T down to about this value, and then tends to 0.
    private const double Floor = 0.2;

    private readonly double _span;
    private readonly int _share = -1;

    /// <param name="model">The model, which gets the coordinates and their Jacobian.</param>
    /// <param name="options">What is known.</param>
    /// <param name="span">The length of the series.</param>
    /// <param name="showsGrowth">Whether the counts rise.</param>
    /// <param name="ridge">What straightens the rest; null for the coordinates of the first release, which its stored runs need.</param>
    public SirCoordinates(Model model, EpidemicOptions options, double span, bool showsGrowth, Ridge? ridge = null)
    {
        _span = span;
        int basic = 2 + (options.Population is null ? 1 : 0) + (options.Initial is null ? 1 : 0);
        Expr position = model.Parameter(Name, Dist.Flat(), basic + options.Changes.Count + (options.EstimateReported ? 1 : 0), keep: false);
        ExtraNoise = ridge is { Knots.Length: > 0 } ? model.Parameter(EarlyNoise, SirModel.NoisePrior, keep: false) : null;
        Expr[] x = (ridge ?? Ridge.None).Apply(model, position, ExtraNoise ?? 0);
        Reported = options.Reported ?? 1;
        if (options.EstimateReported)
        {
            // A uniform log makes this coordinate logistic. The share falls as T rises, until it meets its bound and only the coordinate
            // moves on. So it is their difference that runs along the whole ridge.
            _share = x.Length - 1;
            Reported = Exp(Math.Log(LeastReported) * InvLogit(-x[_share]));
            model.AddLogDensity(-Log1pExp(x[_share]) - Log1pExp(-x[_share]));
            x[1] += x[_share];
        }

        Factors = [.. x.Skip(basic).Take(options.Changes.Count).Select(Exp)];
        Period = Exp(x[1]);
        Expr line = 1 - (Floor * Floor) + ((Exp(x[0]) - Exp(-x[0])) / (2 * span) * Period);
        Expr root = Sqrt(Square(line) + (4 * Floor * Floor));
        R0 = Where(line > 0, (line + root) / 2, 2 * Floor * Floor / (root - line));
        Expr logJacobian = x[1] + Log(R0 / root) + x[1] + LogSumExp(x[0], -x[0]);
        logJacobian = x.Skip(basic).Take(options.Changes.Count).Aggregate(logJacobian, (sum, logFactor) => sum + logFactor);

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
            // The counts show the level at which they start, whatever the rates and the share behind it.
            Expr perCase = options.Observed switch { CountKind.Incidence => R0 / Period, CountKind.Removals => 1 / Period, _ => 1 };
            Expr level = ridge is null ? x[basic - 1] : x[basic - 1] - Log(perCase * Reported);

            // Near exp(level) while that is small beside N, and always below N.
            Initial = 1 / (Exp(-level) + (1 / Population));
            logJacobian += (2 * Log(Initial)) - level;
        }

        model.AddLogDensity(logJacobian);
    }

    public Expr R0 { get; }

    public Expr Period { get; }

    public Expr Population { get; }

    public Expr Initial { get; }

    public Expr Reported { get; }

    public Expr[] Factors { get; }

    /// <summary>Declared here only where the ridge needs it, and then under a name that is not kept; otherwise null.</summary>
    public Expr? ExtraNoise { get; }

    /// <summary>The coordinate of a reported share.</summary>
    public static double OfShare(double share) => Math.Log((Math.Log(LeastReported) / Math.Log(share)) - 1);

    public double ReportedAt(double[] position) => Math.Pow(LeastReported, 1 / (1 + Math.Exp(position[_share])));

    public double LogPeriodAt(double[] position) => position[1] + (_share < 0 ? 0 : position[_share]);

    /// <summary>The first two coordinates, where the reported share is known.</summary>
    public double[] Of(double r0, double period) => [Math.Asinh((r0 - 1) * (1 + (Floor * Floor / r0)) / period * _span), Math.Log(period)];

    // Close to the root of 1 - p = exp(-p R0), but smooth and above 0 for every R0. Any such function leaves the posterior the same.
    private static Expr LogRoughFinalSize(Expr logR0)
    {
        Expr excess = (logR0 + Sqrt(Square(logR0) + 4e-4)) / 2;
        return Log1mExp(-(0.002 + (excess * (2 + (0.4 * excess)))));
    }
}
