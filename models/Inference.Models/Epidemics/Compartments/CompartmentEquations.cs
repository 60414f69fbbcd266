namespace Inference.Models.Epidemics;

/// <summary>The equations that the compartment models share. A rate of 0 leaves its process out.</summary>
internal sealed record CompartmentEquations(Func<double, double> Beta, double Gamma, double Susceptible, double Infected, double Recovered)
{
    public double LatentRate { get; init; }

    public double WaningRate { get; init; }

    public double Births { get; init; }

    public double DeathRate { get; init; }

    public double MaxStep { get; init; } = double.PositiveInfinity;

    public Trajectory Solve(double[] times)
    {
        var options = new OdeOptions { RelativeTolerance = 1e-11, AbsoluteTolerance = 1e-14, MaxSteps = 5_000_000, MaxStepSize = MaxStep };

        // Between waves E + I can fall below any absolute tolerance, so we follow its logarithm, and the share of it that is infectious.
        double scale = Susceptible + Infected + Recovered, logStart = Math.Log(Infected / scale);
        double[,] states = Ode.Solve(Rates, [Susceptible / scale, Recovered / scale, 0, 1], times, 0, options);

        double[] susceptible = Column(i => scale * states[i, 0]);
        double[] reproduction = Column(i => Beta(times[i]) * susceptible[i] / (Gamma + DeathRate));
        return new Trajectory(times, susceptible, Column(i => Carriers(i) * states[i, 3]), reproduction)
        {
            Latent = LatentRate > 0 ? Column(i => Carriers(i) * (1 - states[i, 3])) : null,
            Recovered = Column(i => scale * states[i, 1]),
        };

        double Carriers(int i) => states[i, 2] == 0 ? Infected : scale * Math.Exp(logStart + states[i, 2]);

        double[] Column(Func<int, double> value) => [.. Enumerable.Range(0, times.Length).Select(i => Math.Max(0, value(i)))];

        void Rates(double time, ReadOnlySpan<double> state, Span<double> rate)
        {
            (double s, double r, double share) = (state[0], state[1], state[3]);
            double i = Math.Exp(logStart + state[2]) * share;
            double contacts = Beta(time) * scale * s;
            double growth = (contacts - Gamma) * share;
            rate[0] = (Births / scale) - (DeathRate * s) - (contacts * i) + (WaningRate * r);
            rate[1] = (Gamma * i) - ((DeathRate + WaningRate) * r);
            rate[2] = growth - DeathRate;
            rate[3] = LatentRate > 0 ? (LatentRate * (1 - share)) - ((Gamma + growth) * share) : 0;
        }
    }
}
