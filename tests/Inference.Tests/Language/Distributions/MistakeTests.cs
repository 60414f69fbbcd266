using static Inference.Dist;

namespace Inference.Tests.Language.Distributions;

public class MistakeTests
{
    private static readonly Dictionary<string, Action<Model, Expr>> s_mistakes = new()
    {
        ["y[1] is -2, but Gamma needs a value above 0"] = (m, a) => m.Observe("y", Gamma(a, 1), [1, -2]),
        ["y[1] is 2.5, but Poisson needs a whole number of at least 0"] = (m, a) => m.Observe("y", Poisson(a), [1, 2.5]),
        ["y[1] is 7, but Binomial needs a whole number from 0 to 6"] = (m, a) => m.Observe("y", Binomial([9, 6], a), [7, 7]),
        ["y is 1, but Beta needs a value above 0 and below 1"] = (m, a) => m.Observe("y", Beta(a, 1), 1),
        ["y[0] is 2, but Categorical needs a whole number from 0 to 1"] = (m, a) => m.Observe("y", Categorical([a, 1 - a]), [2, 1]),
        ["y[0,1] is Infinity, but Normal needs a finite value"] = (m, a) =>
            m.Observe("y", Normal(a, 1), new[,] { { 1, double.PositiveInfinity } }),
        ["y[1] is NaN"] = (m, a) => m.Observe("y", Normal(a, 1), [1, double.NaN]),
        ["y[2] is NaN"] = (m, a) => m.Observe("y", Normal(a, 1), [1, null, double.NaN]),
        ["y is 0.5, but truncated Normal needs a value of at least 1"] = (m, a) => m.Observe("y", Normal(a, 1).Truncated(lower: 1), 0.5),
        ["y is 0, but Gamma needs a value above 0"] = (m, a) => m.Observe("y", Gamma(a, 1).Truncated(upper: 1), 0),
        ["y is 3, but censored Exponential needs a value from 0 to 2"] = (m, a) => m.Observe("y", Exponential(a).Censored(upper: 2), 3),
        ["y[1] is -1, but LogNormal needs"] = (m, a) => m.Observe("y", LogNormal(0, 1).ZeroInflated(a), [0, -1]),
        ["y is a matrix of shape (3, 1), but the arguments of Normal make it a vector of shape (3)"] = (m, a) =>
            m.Observe("y", Normal([1, 2, 3], a), new double[3, 1]),
        ["y is a scalar, but the arguments of Normal make it a vector of shape (2)"] = (m, a) => m.Observe("y", Normal([1, 2], a), 1),
        ["y is a vector of shape (3), but the arguments of Multinomial make it a vector of shape (2)"] = (m, a) =>
            m.Observe("y", Multinomial([a, 1 - a]), [1, 2, 3]),
        ["y[1] is -1, but Multinomial needs a whole number"] = (m, a) => m.Observe("y", Multinomial([a, 1 - a]), [1, -1]),
        ["The sum of y is 3, but Multinomial needs it to be 4"] = (m, a) => m.Observe("y", Multinomial(4, [a, 1 - a]), [1, 2]),
        ["The sum of y is 0.75, but Dirichlet needs it to be 1"] = (m, a) => m.Observe("y", Dirichlet([a, 1]), [0.5, 0.25]),
        ["y cannot be observed under Normal(mean, 1).Bounded(lower: 0)"] = (m, a) => m.Observe("y", Normal(a, 1).Bounded(lower: 0), 1),
        ["y has missing values, which cannot be left out"] = (m, a) =>
            m.Observe("y", MultivariateNormal(a, Fn.DiagonalMatrix([1, 1])), [1, null]),
        ["y is a vector of shape (3), but the arguments of Normal make it a vector of shape (2)"] = (m, _) =>
            m.Parameter("y", Normal([0, 0], 1), length: 3),
        ["y is a vector of shape (2), but its initial value is a vector of shape (3)"] = (m, _) =>
            m.Parameter("y", Flat(), length: 2, initial: [1, 2, 3]),
        ["y has rows, so it needs a length"] = (m, _) => m.Parameter("y", Flat(), rows: 2),
        ["y cannot have -1 elements"] = (m, _) => m.Parameter("y", Flat(), length: -1),
        ["y cannot have the prior Normal(0, 1).Censored(upper: 1)"] = (m, _) => m.Parameter("y", Normal(0, 1).Censored(upper: 1)),
        ["Normal(0, 1).Ordered() needs a vector"] = (m, _) => m.Parameter("y", Normal(0, 1).Ordered()),
        ["sd[1] is -1, but Normal needs a value above 0"] = (_, a) => Normal(a, [1, -1]),
        ["mean is NaN, but Normal needs a number"] = (_, a) => Normal(double.NaN, a),
        ["trials is 2.5, but Binomial needs a whole number"] = (_, a) => Binomial(2.5, a),
        ["upper - lower is -1, but Uniform needs a value above 0"] = (_, _) => Uniform(1, 0),
        ["The sum of p is 0.75, but Categorical needs it to be 1"] = (_, _) => Categorical([0.5, 0.25]),
        ["The arguments of Gamma differ in shape: a vector of shape (2) and a vector of shape (3)"] = (_, _) => Gamma([1, 2], [1, 2, 3]),
        ["Dirichlet needs concentration as a vector"] = (_, _) => Dirichlet(1),
        ["The gap after cutPoints[0] is -1"] = (_, a) => OrderedLogistic(a, [1, 0]),
        ["symmetric and positive definite"] = (_, _) => MultivariateNormal(0, new double[,] { { 1, 2 }, { 2, 1 } }),
        ["needs a lower triangular matrix"] = (_, _) => MultivariateNormalCholesky(0, new double[,] { { 1, 2 }, { 0, 1 } }),
        ["size is -1, but Lkj needs a value above 0"] = (_, _) => Lkj(-1, 1),
        ["The width between the limits is -1"] = (_, a) => Normal(a, 1).Truncated(1, 0),
        ["has no probability within its limits"] = (_, _) => Poisson(0).Truncated(lower: 1),
        ["Mixture has 1 components"] = (_, _) => Mixture([0.5, 0.5], Normal(0, 1)),
        ["Mixture cannot mix Normal(0, 1) with Poisson(2)"] = (_, _) => Mixture([0.5, 0.5], Normal(0, 1), Poisson(2)),
        ["NonCentered needs a distribution with a location and a scale"] = (_, _) => Gamma(1, 1).NonCentered(),
        ["SumToZero needs a Normal"] = (_, a) => Laplace(0, a).SumToZero(),
        ["Draw needs arguments that are data"] = (_, a) => Normal(a, 1).Draw(new RandomStream(1)),
        ["its function returned a scalar"] = (m, a) => m.Observe("y", Custom("Summed", x => Fn.Sum(-a * x)), [1, 2]),
    };

    public static TheoryData<string> Sentences => [.. s_mistakes.Keys];

    [Theory]
    [MemberData(nameof(Sentences))]
    public void MistakeGetsItsSentenceAndLeavesTheModelWhole(string sentence)
    {
        var model = new Model();
        Expr a = model.Parameter("a", Uniform(0, 1));
        Assert.Contains(sentence, Assert.Throws<ModelException>(() => s_mistakes[sentence](model, a)).Message, StringComparison.Ordinal);
        model.Observe("y", Bernoulli(a), 1);
        Near.Equal(Math.Log(0.125), Gradients.At(model.Compile(new CompileOptions { Interpret = true }), 0).Value, 1e-14);
    }
}
