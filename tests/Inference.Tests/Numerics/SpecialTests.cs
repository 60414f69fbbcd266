using System.Text.Json;
using CsCheck;
using Inference.Numerics;
using static Inference.Common.NearOne;
using static Inference.Numerics.Special;

namespace Inference.Tests.Numerics;

public class SpecialTests
{
    private static readonly JsonElement Table = TestFiles.ReferenceJson("special-functions.json");

    public static TheoryData<string> Names => [.. Table.EnumerateArray().Select(row => row[0].GetString()).Distinct()];

    [Theory]
    [MemberData(nameof(Names))]
    public void ValuesAndDerivativesMatchHighPrecision(string name)
    {
        Assert.All(Table.EnumerateArray().Where(row => row[0].GetString() == name).Select(row => row.GetRawText()), text =>
        {
            JsonElement row = JsonElement.Parse(text);
            double[] expected = row[2].Deserialize<double[]>(), actual = Evaluate(name, row[1].Deserialize<double[]>());
            for (int i = 0; i < expected.Length; i++)
            {
                Near.Equal(expected[i], actual[i], i == 0 ? 1e-11 : 1e-9, 1e-300, i == 0 ? "value" : "derivative");
            }
        });
    }

    [Fact]
    public void SmallArgumentsSurviveLogAndExp()
    {
        Near.Equal(9.999999999500000e-11, Log1p(1e-10), 1e-15);
        Near.Equal(1.000000000050000e-10, Expm1(1e-10), 1e-15);
        Near.Equal(-46.05170185988091, Log1mExp(-1e-20), 1e-15);
        Near.Equal(-1.928749847963918e-22, Log1mExp(-50), 1e-15);
    }

    [Fact]
    public void LogBetaAndLogChooseSurviveAHugeArgument()
    {
        Near.Equal(-103.3316463142591, LogBeta(1e18, 2.5), 1e-14);
        Near.Equal(1923.848816742868, LogChoose(1e18, 50), 1e-14);
    }

    [Fact]
    public void InfinitiesGiveTheirLimits()
    {
        const double Infinity = double.PositiveInfinity;
        Assert.Equal(-Infinity, LogAddExp(-Infinity, -Infinity));
        Assert.Equal(
            [Infinity, -Infinity, -1, Infinity, Infinity], [Log1p(Infinity), Log1p(-1), Expm1(-Infinity), LogGamma(0), LogGamma(Infinity)]);
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(1e18)]
    public void HugeShapesGiveTheNormalLimit(double shape)
    {
        // The first correction, for skew, vanishes one standard deviation from the mean.
        double x = shape - Math.Sqrt(shape), normal = StandardNormal.LowerTail(-1).Value;
        Near.Equal(normal, IncompleteGamma.Tail(shape, x, Math.Log(x), upper: false).Value, 1e-6);
        Near.Equal(normal, IncompleteBeta.Tail(shape, shape, -Math.Sqrt(2 / shape), upper: false).Value, 1e-6);
    }

    [Fact]
    public void QuantilesInvertTailsAtAnyShapeAndDepth()
    {
        Gen<double> shapes = Gen.Int[-6000, 9000].Select(power => Math.Pow(10, power / 1000.0));
        Gen<double> logits = Gen.Select(Gen.Int[-5000, 3500], Gen.Bool, (power, up) => Math.Pow(10, power / 1000.0) * (up ? 1 : -1));
        Gen.Select(shapes, shapes, logits).Sample(
            (a, b, logit) =>
            {
                double expected = -Log1pExp(Math.Abs(logit)), logX = IncompleteGamma.LogQuantile(a, logit);
                Near.Equal(expected, StandardNormal.LowerTail(-Math.Abs(StandardNormal.Quantile(logit))).Value, 1e-13, what: "normal");
                Near.Equal(expected, IncompleteGamma.Tail(a, Math.Exp(logX), logX, logit > 0).Value, 1e-9, what: "gamma");
                Near.Equal(expected, IncompleteBeta.Tail(a, b, IncompleteBeta.LogitQuantile(a, b, logit), logit > 0).Value, 1e-9,
                    what: "beta");
            },
            seed: "000000000001",
            iter: 5000,
            threads: 1);
    }

    private static double[] Evaluate(string name, double[] x) => name switch
    {
        "LogGamma" => [LogGamma(x[0]), Digamma(x[0])],
        "Trigamma" => [Trigamma(x[0])],
        "StirlingError" => [StirlingError(x[0]), StirlingErrorSlope(x[0])],
        "Log1pMinusX" => [Log1pMinusX(x[0])],
        "Expm1MinusX" => [Expm1MinusX(x[0])],
        "LogRising" => [LogRising(x[0], x[1]), DigammaDifference(x[0], x[1])],
        "LogRisingExcess" => [LogRisingExcess(x[0], x[1]), LogRisingExcessSlope(x[0], x[1])],
        "LogBeta" => [LogBeta(x[0], x[1])],
        "NormalTail" => Parts(StandardNormal.LowerTail(x[0])),
        "SkewTail" => Parts(StandardNormal.SkewLowerTail(x[0], x[1])),
        "GammaTail" => Parts(IncompleteGamma.Tail(x[0], Math.Exp(x[1]), x[1], x[2] == 1)),
        "BetaTail" => Parts(IncompleteBeta.Tail(x[0], x[1], x[2], x[3] == 1)),
        "CircularTail" => Parts(CircularNormal.LowerTail(x[0], x[1])),
        "CircularNormaliser" => [CircularNormal.LogNormaliser(x[0]).Value, CircularNormal.LogNormaliser(x[0]).Slope],
        _ => throw new ArgumentException(name),
    };

    private static double[] Parts(LogTail tail) => [tail.Value, tail.ByPoint, tail.ByA, tail.ByB];
}
