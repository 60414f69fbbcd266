namespace Inference.Models.Household;

/// <summary>f at known parameters. The fit's model has the same formulas as expressions.</summary>
internal readonly struct ResponseCurve
{
    /// <summary>The generation curve sums to 1 over this many days.</summary>
    public const int GenerationHorizon = 365;

    private static readonly double[] LogDays = [.. Enumerable.Range(1, GenerationHorizon).Select(day => Math.Log(day))];

    private readonly Response response;
    private readonly double first;
    private readonly double second;
    private readonly double logTotal;

    /// <summary>Takes the midpoint and slope of a viral response, or the shape and rate of a generation curve.</summary>
    public ResponseCurve(Response response, double first, double second, int horizon = GenerationHorizon)
    {
        (this.response, this.first, this.second) = (response, first, second);
        if (response == Response.Generation)
        {
            double largest = LogKernel(Math.Clamp((first - 1) / second, 1, horizon));
            double total = 0;
            for (int day = 1; day <= horizon; day++)
            {
                total += Math.Exp(((first - 1) * LogDays[day - 1]) - (second * day) - largest);
            }

            logTotal = largest + Math.Log(total);
        }
    }

    public static Response Choose(Infectiousness infectiousness, ViralScale? scale) => infectiousness switch
    {
        Infectiousness.Viral => scale == ViralScale.Ct ? Response.Ct : Response.Log10,
        Infectiousness.Generation => Response.Generation,
        _ => Response.Constant,
    };

    public double At(double signal) => response switch
    {
        Response.Log10 => signal > 0 ? Math.Pow(signal / first, second) : 0,
        Response.Ct => 1 / (1 + Math.Exp((signal - first) / second)),
        Response.Generation => Math.Exp(LogKernel(signal) - logTotal),
        _ => 1,
    };

    private double LogKernel(double day) => ((first - 1) * Math.Log(day)) - (second * day);
}
