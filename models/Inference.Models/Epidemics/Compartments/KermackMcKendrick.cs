using System.Numerics;
using Inference.Common;
using Inference.Results;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Inference.Models.Epidemics;

/// <summary>
/// An outbreak in a closed population: S' = -β S I, I' = β S I - γ I, R' = γ I (Kermack and McKendrick 1927), with a latent class,
/// waning immunity and seasons on request. All rates and times share one unit, of your choice.
/// </summary>
public sealed record KermackMcKendrick
{
    /// <summary>β, the rate at which one infected person infects one susceptible person.</summary>
    public required double Beta { get; init; }

    /// <summary>γ, the rate of recovery: one over the infectious period.</summary>
    public required double Gamma { get; init; }

    /// <summary>N, the number of people.</summary>
    public required double Population { get; init; }

    /// <summary>Those infectious at time 0.</summary>
    public double InitialInfected { get; init; } = 1;

    /// <summary>Those immune at time 0. Everyone else is susceptible.</summary>
    public double InitialRecovered { get; init; }

    /// <summary>The mean time from infection to being infectious; 0 for no latent class.</summary>
    public double LatentPeriod { get; init; }

    /// <summary>The rate at which the recovered become susceptible again; 0 for lasting immunity.</summary>
    public double WaningRate { get; init; }

    /// <summary>a, from 0 to 1, in β(t) = β (1 + a cos(2π t / period)).</summary>
    public double SeasonalAmplitude { get; init; }

    /// <summary>The period of the seasons.</summary>
    public double SeasonalPeriod { get; init; } = 365;

    private double R0 => Beta * Population / Gamma;

    private double InitialSusceptible => Population - (InitialInfected + InitialRecovered);

    /// <summary>The share that an outbreak infects when nearly all begin susceptible: the root of 1 - p = exp(-p R0), or 0.</summary>
    public static double FinalSize(double r0)
    {
        Require.That(r0 is >= 0 and < double.PositiveInfinity, r0, "R0", "a finite number, 0 or more");
        return ShareInfected(r0, susceptible: 1, infected: 0);
    }

    /// <summary>The state at each of the times, which run forward from 0.</summary>
    public Trajectory Simulate(IReadOnlyList<double> times) => Equations().Solve(Require.Times(times));

    /// <summary>Thresholds, growth, the peak and how the outbreak ends.</summary>
    public OutbreakAnalysis Analyse()
    {
        var course = new OutbreakCourse(this, Equations());
        double? attackRate = this switch
        {
            { WaningRate: > 0 } => null,
            { SeasonalAmplitude: > 0 } => course.AttackRate(),
            { InitialInfected: 0 } => 0,
            _ => ShareInfected(R0, InitialSusceptible / Population, InitialInfected / Population) + (InitialInfected / Population),
        };
        return new OutbreakAnalysis(this)
        {
            R0 = R0,
            CriticalDensity = Gamma / Beta,
            GrowthRate = GrowthRate(),
            PeakTime = course.PeakTime,
            PeakInfected = course.PeakInfected,
            Duration = course.Duration,
            FinalSize = WaningRate > 0 || SeasonalAmplitude > 0 ? null : FinalSize(R0),
            AttackRate = attackRate,
            Endemic = WaningRate > 0 && R0 > 1 ? Endemic() : null,
            Findings = [.. Findings()],
        };
    }

    /// <summary>The share z of everyone that is infected after the start: z = s (1 - exp(-R0 (z + i))).</summary>
    internal static double ShareInfected(double r0, double susceptible, double infected) =>
        susceptible == 0 || r0 == 0 || (infected == 0 && r0 * susceptible <= 1)
            ? 0
            : Root.OfFalling(z => (-susceptible * NearOne.Expm1(-r0 * (z + infected)) / z) - 1, susceptible);

    private CompartmentEquations Equations()
    {
        Require.NotNegative(Beta, "The transmission rate beta");
        Require.Positive(Gamma, "The recovery rate gamma");
        Require.Positive(Population, "The population");
        Require.NotNegative(InitialInfected, "The number infected at the start");
        Require.NotNegative(InitialRecovered, "The number immune at the start");
        Require.WithinPopulation(InitialInfected, Population, "The number infected at the start");
        Require.WithinPopulation(InitialInfected + InitialRecovered, Population, "The number infected or immune at the start");
        Require.NotNegative(LatentPeriod, "The latent period");
        Require.NotNegative(WaningRate, "The rate at which immunity wanes");
        Require.That(SeasonalAmplitude is >= 0 and <= 1, SeasonalAmplitude, "The seasonal amplitude", "from 0 to 1");
        Require.Positive(SeasonalPeriod, "The seasonal period");
        return new CompartmentEquations(BetaAt, Gamma, InitialSusceptible, InitialInfected, InitialRecovered)
        {
            LatentRate = LatentPeriod > 0 ? 1 / LatentPeriod : 0,
            WaningRate = WaningRate,
            MaxStep = SeasonalAmplitude > 0 ? SeasonalPeriod / 8 : double.PositiveInfinity,
        };
    }

    private double BetaAt(double time) => Beta * (1 + (SeasonalAmplitude * Math.Cos(2 * Math.PI * time / SeasonalPeriod)));

    // The larger root of (r L + 1) (r + γ) = β N, in a form that holds at L = 0.
    private double GrowthRate()
    {
        double excess = (Beta * Population) - Gamma, middle = 1 + (Gamma * LatentPeriod);
        return 2 * excess / (middle + Math.Sqrt(Math.Max(0, (middle * middle) + (4 * LatentPeriod * excess))));
    }

    private SteadyState Endemic()
    {
        double susceptible = Gamma / Beta;
        double infected = (Population - susceptible) / (1 + (Gamma * LatentPeriod) + (Gamma / WaningRate));
        (double force, double w, double onset) = (Beta * infected, WaningRate, 1 / LatentPeriod);

        // The Jacobian in (S, E, I) or (S, I); R is what is left of N.
        double[,] jacobian = LatentPeriod > 0
            ? new[,] { { -force - w, -w, -Gamma - w }, { force, -onset, Gamma }, { 0, onset, -Gamma } }
            : new[,] { { -force - w, -Gamma - w }, { force, 0 } };
        Complex leading = DenseMatrix.OfArray(jacobian).Evd().EigenValues.MaxBy(root => root.Real);
        return new SteadyState(susceptible, infected, leading)
        {
            Latent = Gamma * LatentPeriod * infected,
            Recovered = Gamma * infected / WaningRate,
        };
    }

    private IEnumerable<Finding> Findings()
    {
        if (SeasonalAmplitude > 0)
        {
            yield return Found.Model(
                "seasonal-average",
                "With seasons, R0, the critical density, the growth rate and any endemic state are those of the average beta. "
                + "The peak and the attack rate follow the seasons.");
        }

        if (R0 > 1 && Beta * InitialSusceptible <= Gamma)
        {
            yield return Found.Model(
                "few-susceptibles",
                "R0 is above 1, but so few are susceptible at the start that the infection begins by falling.");
        }
    }
}
