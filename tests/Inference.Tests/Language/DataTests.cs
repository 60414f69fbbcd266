using static Inference.Dist;

namespace Inference.Tests.Language;

public class DataTests
{
    private static readonly Dictionary<string, Action<Model, Distribution>> s_forms = new()
    {
        ["collection expression"] = (model, d) => model.Observe("y", d, [1, 0, 1, 1]),
        ["list"] = (model, d) => model.Observe("y", d, new List<double> { 1, 0, 1, 1 }),
        ["query"] = (model, d) => model.Observe("y", d, "1011".Select(digit => digit - '0')),
        ["span"] = (model, d) => model.Observe("y", d, Of<double>().AsSpan()),
        ["read-only span"] = (model, d) => model.Observe("y", d, (ReadOnlySpan<int>)Of<int>()),
        ["bool"] = (model, d) => model.Observe("y", d, Array.ConvertAll(Of<int>(), value => value == 1)),
        ["float"] = (model, d) => model.Observe("y", d, Of<float>()),
        ["long"] = (model, d) => model.Observe("y", d, Of<long>()),
        ["decimal"] = (model, d) => model.Observe("y", d, Of<decimal>()),
        ["matrix"] = (model, d) => model.Observe("y", d, new[,] { { 1, 0 }, { 1, 1 } }),
        ["three axes"] = (model, d) => model.Observe("y", d, new[, ,] { { { 1, 0 } }, { { 1, 1 } } }),
        ["jagged"] = (model, d) => model.Observe("y", d, Of<double>().Chunk(2).ToArray()),
        ["expression"] = (model, d) => model.Observe("y", d, Fn.Abs([-1, 0, 1, 1])),
        ["list with blanks"] = (model, d) => model.Observe("y", d, new List<long?> { 1, null, 0, 1, 1 }),
        ["bool with blanks"] = (model, d) => model.Observe("y", d, new List<bool?> { true, null, false, true, true }),
        ["matrix with blanks"] = (model, d) => model.Observe("y", d, new int?[,] { { 1, 0, null }, { null, 1, 1 } }),
        ["jagged with blanks"] = (model, d) => model.Observe("y", d, new double?[][] { [1, 0, null], [null, 1, 1] }),
        ["one by one"] = (model, d) => Enumerable.Range(0, 4).ToList().ForEach(i => model.Observe($"y{i}", d, i != 1)),
    };

    public static TheoryData<string> Names => [.. s_forms.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void EachKindOfDataGivesTheSameLikelihood(string name)
    {
        var model = new Model();
        s_forms[name](model, BernoulliLogit(model.Parameter("logit", Flat())));
        (double value, double[] slope) = Gradients.At(model.Compile(new() { Interpret = true }), Math.Log(4));
        Near.Equal((3 * Math.Log(0.8)) + Math.Log(0.2), value, 1e-12);
        Near.Equal(-0.2, slope[0], 1e-12);
    }

    [Fact]
    public void WhatIsNotDataIsRefused()
    {
        var model = new Model();
        Expr mu = model.Parameter("mu", Flat());
        Assert.StartsWith("y depends on an unknown", Mistake(() => model.Observe("y", Normal(0, 1), mu)), StringComparison.Ordinal);
        Assert.StartsWith("y[1] is NaN", Mistake(() => model.Observe("y", Normal(mu, 1), Fn.Sqrt([1, -1]))), StringComparison.Ordinal);
        Assert.StartsWith(
            "Row 1 of a jagged", Mistake(() => model.Observe("y", Normal(mu, 1), new int[][] { [1], [] })), StringComparison.Ordinal);

        static string Mistake(Action write) => Assert.Throws<ModelException>(write).Message;
    }

    [Fact]
    public void OperatorsTakeANumberWithoutAConversion()
    {
        foreach ((string name, double expected) in new[] { ("Addition", 8), ("Subtraction", 4), ("Multiply", 12), ("Division", 3) })
        {
            Assert.Equal([expected], Call(name, 6.0, (Expr)2));
            Assert.Equal([expected], Call(name, (Expr)6, 2.0));
        }

        static double[] Call(string name, params object[] operands) =>
            ((Expr)typeof(Expr).GetMethod($"op_{name}", Type.GetTypeArray(operands))!.Invoke(null, operands)!).Evaluate();
    }

    private static T[] Of<T>()
        where T : System.Numerics.INumberBase<T> => [T.One, T.Zero, T.One, T.One];
}
