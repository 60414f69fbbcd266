using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language;

/// <summary>Each mistake gets a sentence that names what is wrong.</summary>
public class ModelMistakeTests
{
    private static readonly double[] s_three = [1, 2, 3];
    private readonly Model _model = new();

    [Fact]
    public void AColumnDoesNotBroadcastAgainstAVector()
    {
        Says(() => _model.Observe("y", Normal(s_three, 1), new double[,] { { 1 }, { 2 }, { 3 } }), "(3, 1)", "(3)");
        Says(() => _model.Observe("y", Normal(s_three, 1), [1.0, 2, 3, 4]), "(4)", "(3)");
        Says(() => _ = (Expr)s_three + new double[] { 1 }, "(3)", "(1)");
        _model.Observe("y", Normal(s_three, 1), s_three);
        Near.Equal(-2.756815599614018, Gradients.At(_model.Compile()).Value, 1e-15);
    }

    [Fact]
    public void ANameCannotBeUsedTwice()
    {
        Expr mu = _model.Parameter("mu", Normal(0, 1));
        Says(() => _model.Parameter("mu", Flat()), "mu", "twice");
        Says(() => _model.Track("mu", mu), "mu", "twice");
        Says(() => _model.Observe("mu", Normal(mu, 1), 1), "mu", "twice");
    }

    [Fact]
    public void AnExpressionFromAnotherModelIsNamed()
    {
        Expr stranger = new Model().Parameter("stranger", Flat());
        Says(() => _model.Observe("y", Normal(stranger + 1, 1), 1), "y", "stranger", "another model");
        Says(() => _model.Parameter("x", Normal(stranger, 1)), "x", "stranger");
        Says(() => _model.Track("t", Exp(stranger)), "t", "stranger");
        Assert.Equal(0, _model.Compile().Dimension);
    }

    [Fact]
    public void BadDataAreNamedWithTheirElement()
    {
        Expr b = _model.Parameter("b", Normal(0, 1));
        Says(() => _model.Observe("y", Gamma(2, 1), [1.0, -2]), "y[1]", "-2", "Gamma", "above 0");
        Says(() => _model.Observe("y", Poisson(3), [1, 2.5]), "y[1]", "2.5");
        Says(() => _model.Observe("y", Normal(b, 1), [1, double.NaN]), "y[1]", "NaN");
        Says(() => _model.Observe("y", Normal(b * new[] { 1, 2, double.NaN }, 1), s_three), "y", "[2]", "NaN");
    }

    [Fact]
    public void AnIndexOutOfRangeIsNamed()
    {
        Expr v = _model.Parameter("v", Flat(), length: 3);
        Says(() => _ = v[3], "3", "0 to 2");
        Says(() => _ = v[[1, 2, 3]], "[2] is 3", "start at 0");
        Says(() => _ = v[1..5], "1..5");
        Says(() => SumByGroup(v, new[] { 0, 1, 2 }, 2), "groups[2] is 2");
        Says(() => MatMul(new double[2, 2], v), "(2, 2)", "(3)");
    }

    [Fact]
    public void AStartWithNoGradientNamesTheParameter()
    {
        Expr fine = _model.Parameter("fine", Normal(0, 1)), steep = _model.Parameter("steep", Normal(0, 1), length: 2);
        _model.AddLogDensity(fine + Sqrt(steep[1] - steep[1]));
        Says(() => _model.Sample(new SampleOptions { Seed = 1 }), "gradient by steep[1]");
    }

    [Fact]
    public void AStartWithNoDensityNamesTheObservation()
    {
        Expr scale = _model.Parameter("scale", Exponential(1));
        _model.Observe("y", Normal(0, scale * new double[] { 1, -1, 1 }), s_three);
        Says(() => _model.Sample(new SampleOptions { Seed = 1 }), "y[1] = 2", "scale");
    }

    [Fact]
    public void AScansStateCannotEscape()
    {
        Expr? escaped = null;
        Scan(0, s_three, (state, x) => escaped = state + x);
        Says(() => _model.AddLogDensity(escaped!), "scan");
    }

    private static void Says(Action mistake, params string[] parts)
    {
        string message = Assert.Throws<ModelException>(mistake).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }
}
