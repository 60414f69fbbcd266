namespace Inference.Stan.Tests;

/// <summary>Short ways to run a program that a test holds as text.</summary>
internal static class Programs
{
    public static StanModel Bind(string program, string data = "{}") => StanProgram.Parse(program).Bind(StanData.Parse(data));

    /// <summary>What the statements print when they run as transformed data.</summary>
    public static string Printed(string statements, string functions = "")
    {
        List<string> lines = [];
        StanProgram.Parse($"functions {{ {functions} }} transformed data {{ {statements} }}")
            .Bind(StanData.Empty, new() { Print = lines.Add });
        return string.Join('\n', lines);
    }

    public static Posterior Sample(string program, string data = "{}", int draws = 1000) =>
        Bind(program, data).Model.Sample(new SampleOptions { Seed = 1, Draws = draws, Chains = 2, Threads = 1 });

    public static StanException Fails(string phrase, Func<object> action)
    {
        StanException failure = Assert.Throws<StanException>(action);
        Assert.Contains(phrase, failure.Problem, StringComparison.Ordinal);
        return failure;
    }

    public static void HasMean(double expected, ParameterSummary found) =>
        Near.MonteCarlo(expected, found.Mean, found.McseMean, what: found.Name);
}
