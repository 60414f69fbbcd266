using Inference.Tests.Sampling;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Definition;

public class DeclarationTests
{
    [Fact]
    public void GivingACentredUnknownAnotherConstraintGivesTheNonCentredDensity()
    {
        var centred = new ModelDefinition(Schools(prior => prior));
        ModelDefinition rewritten = centred.Rewrite(centred.Declarations.Select(each =>
            each is Unknown { Name: "theta" } theta ? theta with { Constraint = theta.Prior.NonCentered().Constraint } : each));
        double[] position = [0.3, -0.4, 1.1, -0.7, 0.2, 0.5], expected = new double[6], actual = new double[6];

        Near.Equal(
            Schools(prior => prior.NonCentered()).Compile().Evaluate(position, expected),
            new CompiledModel(rewritten, new CompileOptions()).Evaluate(position, actual),
            1e-12);
        Assert.All(expected.Zip(actual), slope => Near.Equal(slope.First, slope.Second, 1e-12));

        static Model Schools(Func<Distribution, Distribution> form)
        {
            var model = new Model();
            Expr mu = model.Parameter("mu", Normal(0, 5)), tau = model.Parameter("tau", HalfCauchy(5));
            Expr theta = model.Parameter("theta", form(Normal(mu, tau)), length: 3);
            Expr above = model.Parameter("above", Normal(0, 3).Truncated(lower: theta[0]));
            model.Observe("y", Normal(theta + above, 2), new[] { 1.0, -2, 4 });
            return model;
        }
    }

    [Fact]
    public void AFormulaIsTakenAsItStoodWhenItWasDeclared()
    {
        var model = new Model();
        double centre = 1;
        model.Parameter("x", Custom("shifted", x => -Square(x - centre)));
        centre = 100;
        Assert.Equal(-1, model.Compile().Evaluate([0], new double[1]));
    }

    [Fact]
    public void AUsersDistributionIsNotTakenForOursByItsName()
    {
        // An exponential with mean 5 gives Gamma(11, 2.2); read as one with rate 5, it would give Gamma(11, 7).
        var model = new Model();
        Distribution byMean = Custom("Exponential", x => (-x / 5) - Math.Log(5), new CustomOptions { Lower = 0, Arguments = [5] });
        model.Observe("y", Poisson(model.Parameter("rate", byMean)), new[] { 4, 6 });
        PosteriorAssert.Mean(5, model.Sample(new SampleOptions { Seed = 1, Sampler = SamplerKind.Gibbs }), "rate");
    }

    [Fact]
    public void NorIsAUsersLikelihood()
    {
        // Counts with twice the rate give Gamma(12, 5); read as a plain Poisson, they would give Gamma(12, 3).
        var model = new Model();
        Expr rate = model.Parameter("rate", Gamma(2, 1));
        var options = new CustomOptions { Lower = 0, IsDiscrete = true, Arguments = [rate] };
        model.Observe("y", Custom("Poisson", k => (k * Log(2 * rate)) - (2 * rate), options), new[] { 4, 6 });
        PosteriorAssert.Mean(2.4, model.Sample(new SampleOptions { Seed = 1, Sampler = SamplerKind.Gibbs }), "rate");
    }
}
