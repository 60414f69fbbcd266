namespace Inference.Testing;

/// <summary>Checks of a compiled model against the interpreter and against finite differences.</summary>
internal static class Gradients
{
    public static (double Value, double[] Gradient) At(ILogDensity density, params double[] position)
    {
        double[] gradient = new double[position.Length];
        return (density.Evaluate(position, gradient), gradient);
    }

    /// <summary>The model compiled to emitted code, and for the interpreter.</summary>
    public static CompiledModel[] BothBackEnds(Model model) => [model.Compile(), model.Compile(new CompileOptions { Interpret = true })];

    public static double[] RandomPosition(int dimension, long seed = 1)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, dimension).Select(_ => (2 * random.NextDouble()) - 1)];
    }

    /// <summary>Emitted code agrees with the interpreter, and the interpreter's gradient with finite differences.</summary>
    public static void Check(Model model, double[]? position = null)
    {
        CompiledModel[] backEnds = BothBackEnds(model);
        position ??= RandomPosition(backEnds[0].Dimension);
        Agree(backEnds[1], backEnds[0], position);
        MatchDifferences(backEnds[1], position);
    }

    public static void Agree(ILogDensity expected, ILogDensity actual, double[] position, double tolerance = 1e-10)
    {
        var (value, gradient) = At(expected, position);
        var (otherValue, otherGradient) = At(actual, position);
        Assert.True(double.IsFinite(value), $"the log density is {value}");
        Near.Equal(value, otherValue, tolerance, tolerance, "log density");
        double scale = Math.Max(1, gradient.Select(Math.Abs).DefaultIfEmpty().Max());
        for (int i = 0; i < position.Length; i++)
        {
            Near.Equal(gradient[i], otherGradient[i], 0, tolerance * scale, $"gradient[{i}]");
        }
    }

    public static void MatchDifferences(ILogDensity density, double[] position)
    {
        const double Step = 1e-4;
        var (value, gradient) = At(density, position);
        for (int i = 0; i < position.Length; i++)
        {
            // Central differences of fourth order.
            double slope = ((8 * (Moved(i, Step) - Moved(i, -Step))) - (Moved(i, 2 * Step) - Moved(i, -2 * Step))) / (12 * Step);
            Near.Equal(slope, gradient[i], 1e-6, 1e-9 * (1 + Math.Abs(value)), $"gradient[{i}]");
        }

        double Moved(int i, double step) => At(density, [.. position.Select((x, k) => k == i ? x + step : x)]).Value;
    }
}
