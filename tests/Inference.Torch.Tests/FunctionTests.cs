using TorchSharp.Modules;
using static Inference.Dist;
using static Inference.Fn;
using static TorchSharp.torch;

namespace Inference.Torch.Tests;

/// <summary>A user's Torch code: as a whole density, as a node, and as a module.</summary>
public class FunctionTests : TorchTest
{
    private static readonly double[,] s_x =
        { { 1, -1.2 }, { 1, 0.3 }, { 1, 2 }, { 1, -0.4 }, { 1, 0.9 }, { 1, 1.4 }, { 1, -2 }, { 1, 0.1 } };
    private static readonly double[] s_y = [0, 1, 1, 0, 0, 1, 0, 1];

    [Fact]
    public void ALogisticRegressionInTorchMatchesTheSameModelInTheLanguage()
    {
        (Tensor x, Tensor y) = (tensor(s_x), tensor(s_y));
        CompiledModel density = TorchDensity.Create([new("beta", 2)], p =>
        {
            Tensor eta = x.mv(p["beta"]);
            return ((y * eta) - eta.exp().log1p()).sum() - (p["beta"].square().sum() / 2) - Math.Log(2 * Math.PI);
        });
        var options = new SampleOptions { Seed = 1, Draws = 250, Warmup = 100, Threads = 4 };
        Posterior posterior = Sampler.Sample(density, options);

        Gradients.Agree(Logistic(), density, [0.3, -0.8], Tolerance);
        SamePosterior(Logistic().Sample(new() { Seed = 2 }), posterior);
        Assert.Equal(density.Sample(options with { Threads = 1 }).Draws("beta[1]"), posterior.Draws("beta[1]"));
    }

    [Fact]
    public void AModulesParametersAreSampledByChainsInParallel()
    {
        (Tensor x, Tensor y) = (tensor(s_x), tensor(s_y));
        CompiledModel density = TorchDensity.FromModule(() => nn.Linear(2, 1, hasBias: false), layer =>
        {
            Tensor eta = layer.forward(x).squeeze(1);
            return ((y * eta) - eta.exp().log1p()).sum() - (layer.weight.square().sum() / 2) - Math.Log(2 * Math.PI);
        });
        var options = new SampleOptions { Seed = 1, Draws = 40, Warmup = 40, Threads = 4 };

        Gradients.Agree(Logistic(), density, [0.3, -0.8], Tolerance);
        Assert.Equal(
            density.Sample(options with { Threads = 1 }).Draws("module_weight[0,1]"), density.Sample(options).Draws("module_weight[0,1]"));
    }

    [Fact]
    public void TensorsKeepTheirShapesAndConstraints()
    {
        CompiledModel density = TorchDensity.Create(
            [new("sd", Flat().Bounded(lower: 0)), new("share", Dirichlet([1, 2, 3])), new("cube", 2, 3, 2), new("unused", Normal(0, 1))],
            p => (p["cube"][1, 2, 0] * p["share"][2]) - p["sd"]);
        var model = new Model();
        Expr sd = model.Parameter("sd", Flat().Bounded(lower: 0)), share = model.Parameter("share", Dirichlet([1, 2, 3]));
        model.AddLogDensity((model.Parameter("cube", Flat(), length: 12)[10] * share[2]) - sd);
        model.Parameter("unused", Normal(0, 1));
        Gradients.Agree(model.Compile(), density, Gradients.RandomPosition(16), Tolerance);
    }

    [Fact]
    public void AFunctionIsANodeOnEveryBackEnd()
    {
        Model Build(Func<Expr, Expr, Expr> layer, Func<Expr, Expr> norm)
        {
            var model = new Model();
            Expr result = layer(model.Parameter("w", Normal(0, 1), length: 3, rows: 2), model.Parameter("gain", HalfNormal(1)));
            model.AddLogDensity(Sin(result[.., 1]) * norm(result[2]));
            return model;
        }

        CompiledModel expected = Build((w, gain) => Tanh(MatMul(s_x, w)) * gain, v => Sqrt(Dot(v, v))).Compile();
        Model mixed = Build(
            (w, gain) => TorchFn.Apply("layer", t => t[0].mm(t[1]).tanh() * t[2], [s_x, w, gain]),
            v => TorchFn.Apply("norm", t => t[0].square().sum().sqrt(), [v]));
        foreach (CompiledModel actual in Gradients.BothBackEnds(mixed).Append(mixed.CompileForTorch()))
        {
            Gradients.Agree(expected, actual, Gradients.RandomPosition(7), Tolerance);
        }
    }

    [Fact]
    public void ANetworkMatchesTheSameOneInTheLanguage()
    {
        var model = new Model();
        var net = model.Module("net", () => nn.Sequential(nn.Linear(2, 3), nn.Tanh(), nn.Dropout(), nn.Linear(3, 1)), Normal(0, 1));
        Expr inputs = s_x * model.Parameter("scale", HalfNormal(1));
        model.Observe("y", BernoulliLogit(net.Apply((module, t) => module.forward(t[0]).squeeze(1), [inputs])), s_y);

        var plain = new Model();
        Expr w = plain.Parameter("w", Normal(0, 1), length: 2, rows: 3), b = plain.Parameter("b", Normal(0, 1), length: 3);
        Expr v = plain.Parameter("v", Normal(0, 1), length: 3), c = plain.Parameter("c", Normal(0, 1));
        Expr hidden = Tanh(MatMul(s_x * plain.Parameter("scale", HalfNormal(1)), Transpose(w)) + Repeat(b, 8));
        plain.Observe("y", BernoulliLogit(MatMul(hidden, v) + c), s_y);

        Assert.Equal(["net_0_weight", "net_0_bias", "net_3_weight", "net_3_bias", "scale"], model.Priors.Keys);
        Gradients.Agree(plain.Compile(), model.Compile(), Gradients.RandomPosition(14), Tolerance);
        Assert.Contains("the module net", Assert.Throws<ModelException>(() => model.CompileForTorch()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void EveryChainSeesTheSameFrozenParameters()
    {
        CompiledModel density = TorchDensity.FromModule(
            () =>
            {
                Linear layer = nn.Linear(1, 1);
                layer.bias!.requires_grad = false;
                return layer;
            },
            layer => -(layer.weight - layer.bias!).square() * 1e8);
        double[] draws = density.Sample(new() { Seed = 1, Draws = 20, Warmup = 100 }).Draws("module_weight[0,0]");
        Assert.InRange(draws.Max() - draws.Min(), 1e-6, 1e-3);
    }

    [Fact]
    public void FailedLinearAlgebraRejectsThePositionAndOtherErrorsDoNot()
    {
        CompiledModel density =
            TorchDensity.Create([new("x", 1, 1)], p => p["x"].item<double>() > 5 ? p["x"].reshape(7) : linalg.cholesky(p["x"]));
        Assert.Equal(2, Gradients.At(density, 4).Value);
        Assert.True(double.IsNaN(Gradients.At(density, -1).Value));
        Assert.Throws<System.Runtime.InteropServices.ExternalException>(() => Gradients.At(density, 6));
    }

    [Fact]
    public void MistakesAreNamedWhenTheFunctionIsDeclared()
    {
        Expr x = new Model().Parameter("x", Normal(0, 1), length: 2);
        Refused("Float32", () => TorchFn.Apply("f", t => t[0].to_type(ScalarType.Float32), [x]));
        Refused("no gradient", () => TorchFn.Apply("f", t => t[0].detach(), [x]));
        Refused("two results", () => TorchFn.Apply("f", t => t[0] + randn_like(t[0]), [x]));
        Refused("(2, 1, 1)", () => TorchFn.Apply("f", t => t[0].reshape(2, 1, 1), [x]));
        Refused("no tensor", () => TorchDensity.Create([new("x")], _ => null));
        Refused("f failed when it was tried", () => TorchFn.Apply("f", t => t[0].reshape(3), [x]));
        Refused("inside a scan", () => Scan(0, x, (state, _) => TorchFn.Apply("f", t => t[0].sin(), [state])));
        Refused("(2, 0)", () => new TorchParameter("x", 2, 0));
        Refused("no parameter", () => new Model().Module("net", () => nn.Tanh(), Flat()));

        Linear shared = nn.Linear(1, 1);
        Refused("same parameters twice", () => TorchDensity.FromModule(() => shared, layer => layer.weight.sum()));

        static void Refused(string words, Func<object> declare) =>
            Assert.Contains(words, Assert.Throws<ModelException>(declare).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ACheckpointTellsFunctionsApartByTheDataThatTheyCapture()
    {
        Assert.Equal(FingerprintWith(1), FingerprintWith(1));
        Assert.NotEqual(FingerprintWith(1), FingerprintWith(2));

        static object FingerprintWith(double mean) =>
            ((Running.ITarget)TorchDensity.Create([new("x")], p => -(p["x"] - mean).square())).Signature();
    }

    private static CompiledModel Logistic()
    {
        var model = new Model();
        model.Observe("y", BernoulliLogit(MatMul(s_x, model.Parameter("beta", Normal(0, 1), length: 2))), s_y);
        return model.Compile();
    }
}
