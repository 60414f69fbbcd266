using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Trust;

/// <summary>Modes whose masses are written into the density, and whose heights mislead.</summary>
internal static class MixedDensities
{
    public static Problem[] All =>
    [
        WidthBySign("width by sign", 10, s => Where(s < 0, 0.05, 1)),
        WidthBySign("width by sign, smooth", 10, s => Exp(1.5 * (s - 1))),
        WidthBySign("width by sign, 40 values", 40, s => Exp(0.5 * (s - 1))),
        Normals("0.1% beside 99.9%", [0.001, 0.999], [-15, 15], [1, 1]),
        Normals("0.1% at 0, the rest at 25", [0.001, 0.999], [0, 25], [1, 1]),
        Normals("0.01% in a spike", [0.0001, 0.9999], [0, 12], [0.001, 1]),
        Normals("30% at 0, 70% at 40", [0.3, 0.7], [0, 40], [1, 2]),
        Normals("three modes", [0.2, 0.3, 0.5], [-20, 0, 15], [1, 0.2, 0.5]),
        TightGroups("60 tight groups at 0.1%", groups: 60, size: 4, share: 0.001),
        TightGroups("20 tight groups at 0.1%", groups: 20, size: 3, share: 0.001),
        TightGroups("20 tight groups at 99.9%", groups: 20, size: 3, share: 0.999),
        NarrowMode("narrow mode at 1%", 20, 0.05, 0.01),
        NarrowMode("narrow mode at 3%", 8, 0.01, 0.03),
        NarrowMode("narrow mode at 40%", 30, 0.2, 0.4),
    ];

    private static Problem WidthBySign(string name, int count, Func<Expr, Expr> width) => new(name, model =>
    {
        Expr s = model.Parameter("s", Normal(0, 2));
        model.Observe("size", Normal(Abs(s), 0.01), 1);
        model.Parameter("x", Normal(0, width(s)), length: count);
    }, () => [Answer.Share("s", 0, 0.5)]);

    private static Problem Normals(string name, double[] shares, double[] means, double[] sds) => new(
        name,
        model =>
            model.AddLogDensity(Mixture(shares, means.Zip(sds, (mean, sd) => Normal(mean, sd))).LogDensity(model.Parameter("s", Flat()))),
        () => [Moments(shares, means, sds), Answer.Share("s", (means[0] + means[1]) / 2, shares[0])]);

    // In the first mode, the members of each group lie close to the group's mean. Both parts are normalised.
    private static Problem TightGroups(string name, int groups, int size, double share) => new(name, model =>
    {
        const double Tight = 0.05;
        Expr s = model.Parameter("s", Flat()), x = model.Parameter("x", Flat(), length: groups * size);
        Expr between = Sum(Square(RowSums(Reshape(x, groups, size)))) / size, within = Sum(Square(x)) - between;
        model.AddLogDensity(-between / 2 + LogSumExp(
            Math.Log(share) + Normal(-2, 0.1).LogDensity(s) - (within / (2 * Tight * Tight)) - (groups * (size - 1) * Math.Log(Tight)),
            Math.Log(1 - share) + Normal(2, 0.1).LogDensity(s) - (within / 2)));
    }, () => [Answer.Share("s", 0, share)]);

    private static Problem NarrowMode(string name, int count, double sd, double share) => new(name, model =>
    {
        Expr s = model.Parameter("s", Flat()), x = model.Parameter("x", Flat(), length: count);
        model.AddLogDensity(LogSumExp(
            Math.Log(share) + Normal(-2, 0.1).LogDensity(s) + Sum(Normal(0, sd).LogDensity(x)),
            Math.Log(1 - share) + Normal(2, 0.1).LogDensity(s) + Sum(Normal(0, 1).LogDensity(x))));
    }, () => [Moments([share, 1 - share], [-2, 2], [0.1, 0.1]), Answer.Share("s", 0, share)]);

    private static Answer Moments(double[] shares, double[] means, double[] sds)
    {
        double mean = shares.Zip(means, (share, centre) => share * centre).Sum();
        return Answer.Mean(
            "s", mean, Math.Sqrt(shares.Select((share, k) => share * (Math.Pow(means[k] - mean, 2) + (sds[k] * sds[k]))).Sum()));
    }
}
