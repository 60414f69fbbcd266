namespace Inference.Tests.Sampling;

public class ScoutTests
{
    // Half of all starts fall into each well, and no chain crosses the wall between them.
    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(25, 0.25)]
    public void ASecondStartEscapesATrapButLeavesEqualModesAlone(double handicap, double expectedShare)
    {
        const int Runs = 400;
        var wells = new TestDensity(1, (x, gradient) =>
        {
            double distance = Math.Abs(x[0]) - 1;
            gradient[0] = -Math.Sign(x[0]) * 1e6 * Math.Pow(distance, 3);
            return (-0.25e6 * Math.Pow(distance, 4)) - (x[0] < 0 ? handicap : 0);
        });
        double share = Enumerable.Range(0, Runs).Average(seed =>
            Sampler.Sample(wells, new SampleOptions { Seed = seed, Chains = 1, Warmup = 100, Draws = 1 }).Draws("x[0]")[0] < 0 ? 1.0 : 0);
        Near.MonteCarlo(expectedShare, share, Math.Sqrt(expectedShare * (1 - expectedShare) / Runs));
    }
}
