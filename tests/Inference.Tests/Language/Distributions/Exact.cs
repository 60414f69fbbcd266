namespace Inference.Tests.Language.Distributions;

/// <summary>
/// Checks a formula at a point, with every argument an unknown, in emitted code and in the interpreter, and with every argument data.
/// </summary>
internal static class Exact
{
    /// <param name="formula">The formula.</param>
    /// <param name="at">Its arguments.</param>
    /// <param name="value">What it must give.</param>
    /// <param name="slopes">Its slopes by the first arguments. NaN leaves one unchecked.</param>
    public static void Holds(Func<Expr[], Expr> formula, double[] at, double value, params double[] slopes)
    {
        Near.Equal(value, formula([.. at.Select(each => (Expr)each)]).Evaluate().Sum(), 1e-10, what: "value from data");
        var model = new Model();
        model.AddLogDensity(formula([.. at.Select((_, i) => model.Parameter($"a{i}", Dist.Flat()))]));
        Holds(model, at, value, slopes);
    }

    public static void Holds(Model model, double[] position, double value, params double[] slopes)
    {
        foreach (CompiledModel compiled in Gradients.BothBackEnds(model))
        {
            (double actual, double[] gradient) = Gradients.At(compiled, position);
            string backEnd = compiled.IsEmitted ? "emitted" : "interpreted";
            Near.Equal(value, actual, 1e-10, what: $"{backEnd} value");
            foreach (int i in Enumerable.Range(0, slopes.Length).Where(i => !double.IsNaN(slopes[i])))
            {
                Near.Equal(slopes[i], gradient[i], 1e-6, 1e-12, $"{backEnd} slope {i}");
            }
        }
    }

    public static double Number(this Expr data) => Assert.Single(data.Evaluate());
}
