using System.Text.Json.Serialization;

namespace Inference.Models.Household;

/// <summary>
/// Viral values by days since infection. Each table is keyed by role, and its entry "default" serves the roles that it leaves out.
/// Without either, the simulator takes its own curve for the role, and the fit a curve with the defaults of the types here.
/// </summary>
public sealed record ViralCurves
{
    /// <summary>Whether log10 loads follow <see cref="Log10"/> or <see cref="WithinHost"/>.</summary>
    public CurveModel Model { get; init; }

    /// <summary>Empirical curves of log10 loads.</summary>
    public IReadOnlyDictionary<string, Log10Curve>? Log10 { get; init; }

    /// <summary>Empirical curves of Ct values.</summary>
    public IReadOnlyDictionary<string, CtCurve>? Ct { get; init; }

    /// <summary>Rates of the within-host model.</summary>
    public IReadOnlyDictionary<string, WithinHostCurve>? WithinHost { get; init; }
}

/// <summary>Where the curves of viral values come from.</summary>
public enum CurveModel
{
    /// <summary>A formula with a rise, a peak and a decline.</summary>
    Empirical,

    /// <summary>The differential equations of the within-host model.</summary>
    Ode,
}

/// <summary>log10(2 * 10^v_p / (exp(-lambda_g (u - t_p)) + exp(lambda_d (u - t_p)))) at u days since infection, and at least 0.</summary>
public sealed record Log10Curve
{
    /// <summary>v_p: the log10 load on the peak day.</summary>
    [JsonPropertyName("v_p")]
    public double Peak { get; init; } = 5;

    /// <summary>t_p: days from infection to the peak.</summary>
    [JsonPropertyName("t_p")]
    public double PeakDay { get; init; } = 4;

    /// <summary>lambda_g: the rate of growth, a day.</summary>
    [JsonPropertyName("lambda_g")]
    public double Growth { get; init; } = 2.8;

    /// <summary>lambda_d: the rate of decay, a day.</summary>
    [JsonPropertyName("lambda_d")]
    public double Decay { get; init; } = 1;
}

/// <summary>A Ct value that falls in a straight line to the peak of shedding, and then rises in another.</summary>
public sealed record CtCurve
{
    /// <summary>C_peak: the lowest Ct value.</summary>
    [JsonPropertyName("c_peak")]
    public double Peak { get; init; } = 33;

    /// <summary>r: cycles a day before the peak.</summary>
    [JsonPropertyName("r")]
    public double Growth { get; init; } = 1.5;

    /// <summary>d: cycles a day after the peak.</summary>
    [JsonPropertyName("d")]
    public double Decay { get; init; } = 1.2;

    /// <summary>t_peak: days from infection to the peak.</summary>
    [JsonPropertyName("t_peak")]
    public double PeakDay { get; init; } = 5;
}

/// <summary>The rates, a day, of a model of target cells, infected cells, virus and interferon within one person.</summary>
public sealed record WithinHostCurve
{
    /// <summary>The infection of target cells by virus.</summary>
    public double Beta { get; init; } = 5e-7;

    /// <summary>The rate at which interferon makes target cells refractory.</summary>
    public double PhiR { get; init; } = 0.2;

    /// <summary>The return of refractory cells to the targets.</summary>
    public double RhoR { get; init; } = 0.34;

    /// <summary>The rate at which infected cells start to produce virus.</summary>
    public double K1 { get; init; } = 4;

    /// <summary>The death of productive cells up to <see cref="Tau"/>.</summary>
    public double Delta0 { get; init; } = 0.5;

    /// <summary>The death of productive cells after <see cref="Tau"/>.</summary>
    public double Delta1 { get; init; } = 3.04;

    /// <summary>Virus made by a productive cell.</summary>
    [JsonPropertyName("p_i")]
    public double PI { get; init; } = 200;

    /// <summary>The level of interferon that halves production.</summary>
    public double ThetaF { get; init; } = 1e5;

    /// <summary>The clearance of virus.</summary>
    public double DeltaV { get; init; } = 10;

    /// <summary>The decay of interferon.</summary>
    public double DeltaF { get; init; } = 0.4;

    /// <summary>Infectious virus is a * V^b: the factor a.</summary>
    public double A { get; init; } = 1;

    /// <summary>The exponent b up to <see cref="Tau"/>.</summary>
    public double B0 { get; init; } = 1;

    /// <summary>The decay of b after <see cref="Tau"/>.</summary>
    public double SigmaB { get; init; }

    /// <summary>The day on which adaptive immunity sets in.</summary>
    public double Tau { get; init; } = 7.5;
}
