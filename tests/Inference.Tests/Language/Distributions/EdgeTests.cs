using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language.Distributions;

/// <summary>The places where other engines lose a density or its gradient.</summary>
public class EdgeTests
{
    private const double Infinity = double.PositiveInfinity, Any = double.NaN;

    [Fact]
    public void NormalTailsHoldOnBothSidesAndAtInfinity()
    {
        Exact.Holds(a => Normal(0, 1).LogCdf(a[0]), [-40], -804.6084420137538, 40.02496884720726);
        Exact.Holds(a => Normal(0, 1).LogSurvival(a[0]), [40], -804.6084420137538, -40.02496884720726);
        Exact.Holds(a => Normal(a[1], a[2]).LogCdf(a[0]), [Infinity, 0, 1], 0, 0, 0, 0);
        Exact.Holds(a => Normal(a[0], a[1]).Truncated(-Infinity, Infinity).LogDensity(0), [0, 1], -0.9189385332046728, 0, -1);
        Exact.Holds(a => Bernoulli(NormalCdf(a[0])).LogDensity(0), [40], -804.6084420137538, -40.02496884720726);
    }

    [Fact]
    public void LinksCarryTheirLogsIntoDensities()
    {
        Exact.Holds(a => BinomialLogit(10, a[0]).LogDensity(3), [800], -5595.212508257218, -7);
        Exact.Holds(a => Binomial(10, InvLogit(a[0])).LogDensity(3), [800], -5595.212508257218, -7);
        Exact.Holds(a => Bernoulli(InvLogit([a[0], a[1]])).LogDensity([0, 1]), [800, -900], -1700, -1, 1);
        Exact.Holds(a => Geometric(InvLogit(a[0])).LogDensity(2), [800], -1600, -2);
        Exact.Holds(a => Poisson(Exp(a[0])).LogDensity(2), [-750], -1500.69314718056, 2);
        Exact.Holds(a => NegativeBinomial(Exp(a[0]), 1).LogDensity(2), [-800], -1600, 2);
        Exact.Holds(a => NegativeBinomial(Exp(a[0]), 1).LogDensity(2), [700], -700, -1);
        Exact.Holds(a => Exponential(Exp(a[0])).LogDensity(2), [-740], -740, 1);
        Exact.Holds(a => CategoricalLogit([a[0], 0]).LogDensity(1), [800], -800, -1);
        Exact.Holds(a => Categorical(Softmax([a[0], 0])).LogDensity(1), [800], -800, -1);
        Exact.Holds(a => Multinomial(Softmax([a[0], 0])).LogDensity([0, 2]), [800], -1600, -2);
        Exact.Holds(a => Poisson(1).ZeroInflated(InvLogit(a[0])).LogDensity(1), [800], -801, -1);
        Exact.Holds(a => Mixture([InvLogit(a[0]), 1 - InvLogit(a[0])], Uniform(0, 1), Uniform(1, 2)).LogDensity(1.5), [800], -800, -1);
    }

    [Fact]
    public void NegativeBinomialTendsSmoothlyToPoisson()
    {
        Exact.Holds(a => NegativeBinomial(a[0], a[1]).LogDensity(7), [4, 1e16], -2.821100833226180, 0.7499999999999997);
        Exact.Holds(a => NegativeBinomial(a[0], a[1]).LogDensity(150), [10, 2e5], -269.5837306381426);
    }

    [Fact]
    public void StudentTendsToNormal()
    {
        Exact.Holds(a => StudentT(a[0], 0, 1).LogDensity(1), [9e7], -1.418938538760228);
        Exact.Holds(a => StudentT(a[0], 0, 1).LogDensity(1), [1e15], -1.418938533204673);
        Exact.Holds(a => MultivariateStudentT(a[0], 0, DiagonalMatrix([1, 1])).LogDensity([1, 1]), [1e15], 2 * -1.418938533204673, 0);
    }

    [Fact]
    public void GammaFunctionsOfHugeArgumentsCancelByAlgebra()
    {
        Exact.Holds(a => LogBeta(a[0], a[1]), [1e18, 2.5], -103.3316463142591, -2.5e-18, -40.74337503324758);
        Exact.Holds(a => LogChoose(a[0], a[1]), [1e18, 50], 1923.848816742868, 5e-17, 37.52454200046493);
        Exact.Holds(a => Dirichlet([a[0], a[1]]).LogDensity([0.5, 0.5]), [1e7, 1e7], 8.179830050614406, 2.5000000625e-08, 2.5000000625e-08);
        Exact.Holds(a => DirichletMultinomial([a[0], a[1]]).LogDensity([30, 70]), [3e9, 7e9], -2.444334569532973, 0, 0);
        Exact.Holds(a => Multinomial([a[0], 1 - a[0]]).LogDensity([2, 1e9 - 2]), [1e-9], -1.6931471800599454, 1000000000.9999999);
    }

    [Fact]
    public void MixtureWeightOfZeroKeepsItsSlope()
    {
        Exact.Holds(a => LogSumExp(a[0], a[1]), [-Infinity, -Infinity], -Infinity);
        Exact.Holds(a => Mixture([a[0], a[1]], Normal(0, 1), Normal(1, 1)).LogDensity(0), [0, 1], -1.418938533204673, 1.648721270700128, 1);
        Exact.Holds(a =>
            Mixture([a[0], 0.5, 0.5], Normal(0, 1), Normal(1, 1), Normal(-1, 1)).LogDensity(0), [0], -1.418938533204673, 1.648721270700128);
        Exact.Holds(a => Mixture([a[0], 1 - a[0]], Normal(0, 1), Normal(100, 1)).LogDensity(0), [0], -5000.918938533205);
        Exact.Holds(a => Poisson(2).ZeroInflated(a[0]).LogDensity(0), [0], -2, Math.Exp(2) - 1);
        Exact.Holds(a => Poisson(2).ZeroInflated(a[0]).LogDensity(1), [0], Math.Log(2) - 2, -1);
        Exact.Holds(a => Poisson(2).ZeroInflated(a[0]).LogDensity(0), [1], 0, 1 - Math.Exp(-2));
        Exact.Holds(a => Mixture([0.5, 0.5], Poisson(a[0]), Poisson(1)).LogDensity(2), [0], -1 - Math.Log(4), 0);
    }

    [Fact]
    public void ArgumentsAtTheirLegalEdgeKeepValueAndSlope()
    {
        Exact.Holds(a => Poisson(a[0]).LogDensity(0), [0], 0, -1);
        Exact.Holds(a => Poisson(a[0]).LogCdf(0), [0], 0, -1);
        Exact.Holds(a => Poisson(a[0]).LogCdf(3), [0], 0, 0);
        Exact.Holds(a => Poisson([a[0], 2e4]).LogDensity([0, 2e4])[0], [0], 0, -1);
        Exact.Holds(a => Binomial(5, a[0]).LogDensity(5), [1], 0, 5);
        Exact.Holds(a => Binomial(5, a[0]).LogDensity(0), [0], 0, -5);
        Exact.Holds(a => Binomial(5, a[0]).LogSurvival(4), [1], 0, 5);
        Exact.Holds(a => Binomial(0, a[0]).LogDensity(0), [0.3], 0, 0);
        Exact.Holds(a => Bernoulli(a[0]).LogDensity(1), [1], 0, 1);
        Exact.Holds(a => Geometric(a[0]).LogDensity(0), [1], 0, 1);
        Exact.Holds(a => NegativeBinomial(a[0], a[1]).LogDensity(0), [0, 2], 0, -1, 0);
        Exact.Holds(a => Multinomial([a[0], a[1], a[2]]).LogDensity([0, 1, 2]), [0, 0.25, 0.75], -0.8630462173553428, 0, 4, 2 / 0.75);
        Exact.Holds(a => Categorical([a[0], a[1]]).LogDensity(1), [0, 1], 0, 0, 1);
        Exact.Holds(a => VonMises(0, a[0]).LogDensity(0), [0], -Math.Log(Math.Tau), 1);
        Exact.Holds(a => Poisson(a[0]).LogDensity(1), [0], -Infinity);
    }

    [Fact]
    public void DensityAtAnOpenBoundIsItsLimit()
    {
        Assert.Equal([Infinity, Math.Log(2), -Infinity], Gamma([0.5, 1, 3], 2).LogDensity(0).Evaluate());
        Assert.Equal([Infinity, -Math.Log(2), -Infinity], Weibull([0.5, 1, 3], 2).LogDensity(0).Evaluate());
        Assert.Equal([Math.Log(3), -Infinity], Beta(1, 3).LogDensity([0, 1]).Evaluate());
        Assert.Equal([-Infinity, -Infinity], Concat(LogNormal(0, 1).LogDensity(0), InverseGamma(2, 1).LogDensity(0)).Evaluate());
        Assert.Equal([-Math.Log(4), -Math.Log(4)], Uniform(-1, 3).LogDensity([-1, 3]).Evaluate());
        Exact.Holds(a => Exponential(a[0]).LogDensity(0), [2], Math.Log(2), 0.5);
        Exact.Holds(a => Pareto(2, a[0]).LogDensity(2), [3], Math.Log(1.5), 1 / 3.0);
        Exact.Holds(a => Dirichlet([1, a[0], 1]).LogDensity([0, 0.5, 0.5]), [2], Math.Log(3));
        Exact.Holds(a => StudentT(a[1], 0, 1).LogCdf(a[0]), [0, 1], -Math.Log(2), 2 / Math.PI, 0);
    }

    [Fact]
    public void ConstrainedValuesThatRoundOntoTheEdgeKeepTheirDensity()
    {
        Exact.Holds(PriorOnly(Beta(0.2, 1.1)), [-800], -161.5823661906788, 0.2);
        Exact.Holds(PriorOnly(Beta(1.1, 0.2)), [800], -161.5823661906788, -0.2);
        Exact.Holds(PriorOnly(Dirichlet([0.2, 1.1])), [-800], -161.5823661906788, 0.2);
        Exact.Holds(PriorOnly(Dirichlet([1.1, 0.2])), [800], -161.5823661906788, -0.2);
        Exact.Holds(PriorOnly(Gamma(1, 1)), [-800], -800, 1);
        Exact.Holds(PriorOnly(Weibull(2, 1)), [-800], Math.Log(2) - 1600, 2);
        Exact.Holds(PriorOnly(InverseGamma(1, 1)), [800], -800, -1);
        Exact.Holds(PriorOnly(LogNormal(0, 1)), [-800], -320000.9189385332, 800);
        Exact.Holds(PriorOnly(Uniform(3, 5)), [800], -800, -1);
        Exact.Holds(PriorOnly(Gamma(1, 1).Truncated(upper: 1000)), [-800], Math.Log(1000) - 800, 1);
        Exact.Holds(PriorOnly(Beta(1, 2).Truncated(lower: 0.5)), [800], Math.Log(2) - 1600, -2);
    }

    [Theory]
    [InlineData(-40)]
    [InlineData(-800)]
    public void OrderedLogisticSeesAGapThatRoundsAway(double logGap)
    {
        var model = new Model();
        model.Observe("y", OrderedLogistic(0, model.Parameter("cuts", Flat().Ordered(), length: 2)), 1);

        // The Jacobian adds the log gap once more, and ordering two like elements doubles their density.
        Exact.Holds(model, [1, logGap], -1.62652337503645 + 2 * logGap + Math.Log(2), Any, 2);
    }

    [Fact]
    public void TruncationHoldsInTheFarTailAndKeepsTheLowerCount()
    {
        Exact.Holds(a => Normal(a[0], 1).Truncated(lower: 40).LogDensity(40.5), [0], -16.43549651945088, 0.4750311527927363);
        Exact.Holds(a => Normal(a[0], 1).Truncated(upper: -40).LogDensity(-40.5), [0], -16.43549651945088, -0.4750311527927363);
        Exact.Holds(a => Normal(a[0], 1).Truncated(40, 60).LogDensity(40.5), [0], -16.43549651945088, 0.4750311527927363);
        Exact.Holds(a =>
            Normal(a[0], 1).Truncated([40, 40], [Infinity, 90]).LogDensity(40.5) / 2, [0], -16.43549651945088, 0.4750311527927363);
        Exact.Holds(a => Poisson(a[0]).Truncated(2, 6).LogDensity(2), [3], -1.231101471714189);
        Exact.Holds(a => Exponential(a[0]).Truncated(lower: 5000).LogDensity(5001), [1], -1, 0);
        Exact.Holds(a => Poisson(Exp(a[0])).Truncated(lower: 1).LogDensity(2), [-800], -800 - Math.Log(2), 1);
    }

    [Fact]
    public void QuantilesHoldWhereLibrariesFail()
    {
        Near.Equal(3183.098757118151, StudentT(1, 0, 1).Quantile(0.9999), 1e-12);
        Near.Equal(6.073048362407883e-61, Gamma(0.1, 1).Quantile(1e-6), 1e-12);
        Near.Equal(31891.59069339547, ChiSquare(31115).Quantile(0.999), 1e-12);
        Near.Equal(1e-150, Beta(2, 1).Quantile(1e-300), 1e-12);
        Assert.Equal([-Infinity, 0, Infinity, 0, 1],
            [Normal(0, 1).Quantile(0), Cauchy(0, 1).Quantile(0.5), Gamma(2, 1).Quantile(1), Beta(2, 2).Quantile(0), Beta(2, 2)
                .Quantile(1)]);
        Assert.Equal([0, 1, 2, 1e12],
            [Binomial(2, 0.5).Quantile(0.25), Binomial(2, 0.5).Quantile(0.75), Binomial(2, 0.5).Quantile(1), Poisson(1e12).Quantile(0.5)]);
    }

    [Fact]
    public void UnknownArgumentsOutsideTheirRangeRejectThePosition()
    {
        Func<Expr, Expr>[] formulas =
        [
            a => Poisson(-a).LogDensity(0), a => Binomial(3, a).LogDensity(3), a => Bernoulli(-a).LogDensity(0),
            a => Normal(0, -a).LogCdf(1),
            a => Categorical([a, 0.5]).LogDensity(0), a => Uniform(0, a).LogDensity(2), a => Binomial(a, 0.5).LogDensity(1),
            a => Poisson(1).ZeroInflated(a).LogDensity(0), a => OrderedLogistic(0, [a, 1]).LogDensity(0), a =>
                Beta(1 - a, 1).Censored(upper: 0.5).LogDensity(0.5),
        ];
        Assert.All(formulas, formula =>
        {
            var model = new Model();
            model.AddLogDensity(formula(model.Parameter("a", Flat())));
            Assert.All(Gradients.BothBackEnds(model), compiled => Assert.False(Gradients.At(compiled, 1.5).Value > -Infinity));
        });
    }

    private static Model PriorOnly(Distribution prior)
    {
        var model = new Model();
        model.Parameter("x", prior);
        return model;
    }
}
