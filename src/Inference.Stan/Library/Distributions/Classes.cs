using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Distributions;

/// <summary>The distributions of a class among several, and of counts by class.</summary>
internal static class Classes
{
    public static void AddTo(FunctionTable t)
    {
        Add(t, "categorical", "ints, vector", a => Log(Pick(Simplex(a, a[1]), a[0])));
        Add(t, "categorical_logit", "ints, vector", a => Pick(LogSoftmax(a[1]), a[0]));
        Add(t, "categorical_logit_glm", "ints, matrix|row, vector, matrix", a => Regress(a[0], a[1], a[2], a[3]));
        t.AddForData("categorical_rng", "vector -> int", a => Draw(a, Simplex(a, a[0])));
        t.AddForData("categorical_logit_rng", "vector -> int", a => Draw(a, Exp(LogSoftmax(a[0]))));

        // The chance of class k is F(predictor - cut[k-1]) - F(predictor - cut[k]).
        const string Ordinal = "ints, reals, vector|vector[]";
        Add(t, "ordered_logistic", Ordinal, a => Ordered(a, a[1], a[2], LogisticBetween, x => -Log1pExp(-x)));
        Add(t, "ordered_probit", Ordinal, a => Ordered(a, a[1], a[2], NormalBetween, LogPhi));
        Add(
            t,
            "ordered_logistic_glm",
            "ints, matrix|row, vector, vector",
            a => Ordered(a, Times(a[1], a[2]), a[3], LogisticBetween, x => -Log1pExp(-x)));
        t.AddForData(
            "ordered_logistic_rng", "real, vector -> int", a => 1 + Sum(CutPoints(a, a[1]) < a[0] + Logit(a.Host.Random.NextDouble())));
        t.AddForData("ordered_probit_rng", "real, vector -> int", a => 1 + Sum(CutPoints(a, a[1]) < a[0] + a.Host.Random.NextNormal()));

        Add(t, "multinomial", "int[], vector", a => Arrangements(a) + Sum(MultiplyLog(a[0], Simplex(a, a[1]))));
        Add(t, "multinomial_logit", "int[], vector", a => Arrangements(a) + Dot(a[0], LogSoftmax(a[1])));
        Add(t, "dirichlet_multinomial", "int[], vector", a =>
        {
            a.Require(a[1], Domain.Positive, "The concentration");
            return Arrangements(a) + LogGamma(Sum(a[1])) - LogGamma(Sum(a[1]) + Sum(a[0])) + Sum(LogGamma(a[0] + a[1]) - LogGamma(a[1]));
        });
        t.AddForData("multinomial_rng", "vector, int -> int[]", a => Counts(a, Dist.Multinomial(a[1].Expr, Simplex(a, a[0]).Expr)));
        t.AddForData(
            "multinomial_logit_rng", "vector, int -> int[]", a => Counts(a, Dist.Multinomial(a[1].Expr, Exp(LogSoftmax(a[0])).Expr)));
        t.AddForData("dirichlet_multinomial_rng", "vector, int -> int[]", a => Counts(a, Dist.DirichletMultinomial(a[1].Expr, a[0].Expr)));
    }

    private static void Add(FunctionTable t, string name, string parameters, Body terms) =>
        t.AddDensity(new Formula(name, terms), parameters, isDiscrete: true);

    private static Value Simplex(Arguments a, Value chances)
    {
        Domain.RequireStructure(a.Host, "simplex", chances, $"the probabilities of {a.Name}");
        return chances;
    }

    private static Value CutPoints(Arguments a, Value cuts)
    {
        Domain.RequireStructure(a.Host, "ordered", cuts, $"the cut points of {a.Name}");
        return cuts;
    }

    private static double Logit(double p) => Math.Log(p / (1 - p));

    private static Value Pick(Value byClass, Value classes) => Indexing.Read(byClass, [new(classes)], "the classes");

    private static Value Draw(Arguments a, Value chances) =>
        chances.Count > 0 && Array.TrueForAll(chances.Numbers, double.IsFinite)
            ? a.Host.Random.NextIndex(chances.Numbers) + 1
            : throw Fault.Rejection($"{a.Name} needs at least one class, and finite arguments.");

    private static Value Counts(Arguments a, Distribution distribution) => Container.Of(Form.Array, distribution.DrawValues(a.Host.Random));

    private static Value Arrangements(Arguments a)
    {
        a.Require(a[0], Domain.Count, "The counts");
        return LogGamma(Sum(a[0]) + 1) - Sum(LogGamma(a[0] + 1));
    }

    private static Value Regress(Value classes, Value x, Value intercepts, Value slopes)
    {
        if (intercepts.Count != slopes.Columns || slopes.Columns == 0)
        {
            throw Fault.Error($"There are {intercepts.Count} intercepts and {slopes.Columns} columns of slopes, but each class needs one.");
        }

        if (x.Items.Form == Form.RowVector)
        {
            return Pick(LogSoftmax(intercepts + Transpose(Times(x, slopes))), classes);
        }

        Value[] logits = [.. Enumerable.Range(0, slopes.Columns).Select(k => Pick(intercepts, k + 1) + Times(x, Column(slopes, k)))];
        int rows = CommonShape(classes, logits[0])!.Count;
        return Join(logits)
            .Gather(Form.Vector, rows, 1, (i, _) => (Indexing.Check(classes[i].Known, logits.Length, "the classes") * rows) + i)
            - logits.Aggregate(LogSumExp);
    }

    private static Value LogisticBetween(Value high, Value low) => Log1mExp(low - high) - Log1pExp(-high) - Log1pExp(low);

    // The difference is taken in the lower tail, where the logs keep their digits.
    private static Value NormalBetween(Value high, Value low)
    {
        Value isUpper = high + low > 0, greater = LogPhi(Where(isUpper, -low, high));
        return greater + Log1mExp(LogPhi(Where(isUpper, -high, low)) - greater);
    }

    private static Value Ordered(Arguments a, Value predictor, Value cuts, Func<Value, Value, Value> between, Func<Value, Value> logCdf)
    {
        bool areShared = cuts.Items.Form != Form.Array;
        Array.ForEach(areShared ? [cuts] : cuts.Items.ToArray(), each => CutPoints(a, each));
        int count = CommonShape(a[0], predictor, areShared ? 0 : cuts)?.Count ?? 1;
        var terms = new Value[count];

        // The first class, the last one and those between have a formula each, which is applied to all their rows at once.
        foreach (IGrouping<(bool IsFirst, bool IsLast), int> group in Enumerable.Range(0, count)
            .GroupBy(i => (Class(i) == 0, Class(i) == Cuts(i).Count)))
        {
            int[] rows = [.. group];
            Value logChance = group.Key switch
            {
                (true, true) => 0,
                (true, _) => logCdf(-Beyond(0)),
                (_, true) => logCdf(Beyond(-1)),
                _ => between(Beyond(-1), Beyond(0)),
            };
            foreach ((int place, int row) in rows.Index())
            {
                terms[row] = logChance[place];
            }

            Value Beyond(int shift) => Each(i => predictor[i]) - Each(i => Cuts(i)[Class(i) + shift]);
            Value Each(Func<int, Value> cell) =>
                rows.Length == 1 ? cell(rows[0]) : Container.Build(Form.Vector, rows.Length, k => cell(rows[k]));
        }

        return count == 1 ? terms[0] : Container.Of(Form.Vector, terms);

        Value Cuts(int row) => areShared ? cuts : cuts[row];
        int Class(int row) => Indexing.Check(a[0][row].Known, Cuts(row).Count + 1, "the classes");
    }
}
