using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Targets;

// The models whose rows hold more than one scalar formula: short vectors, inner loops and distributions with several parts.
internal static partial class LoopModels
{
    private static Model CorrelatedSlopes(int rows, bool loops)
    {
        int groups = rows / 10;
        (int[] group, double[] x, double[] y, var model) = (Classes(rows, groups, 1), Noise(rows, 2), Noise(rows, 3), new Model());
        Expr mean = model.Parameter("mean", Normal(0, 1), 2), sd = model.Parameter("sd", HalfNormal(1), 3);
        Expr factor = ScaleRows(sd[..2], model.Parameter("factor", LkjCholesky(2, 2)));
        Expr effects = model.Parameter("effects", Flat(), length: 2, rows: groups);
        if (!loops)
        {
            model.AddLogDensity(MultivariateNormalCholesky(mean, factor).LogDensity(effects));
            model.Observe("y", StudentT(4, effects[.., 0][group] + effects[.., 1][group] * x, sd[2]), y);
            return model;
        }

        foreach (Expr pair in effects)
        {
            model.AddLogDensity(MultivariateNormalCholesky(mean, factor).LogDensity(pair));
        }

        for (int i = 0; i < rows; i++)
        {
            model.Observe($"y{i}", StudentT(4, effects[group[i], 0] + effects[group[i], 1] * x[i], sd[2]), y[i]);
        }

        return model;
    }

    private static Model OrdinalRatings(int rows, bool loops)
    {
        (int[] y, double[] x, var model) = (Classes(rows, 5, 1), Noise(rows, 2), new Model());
        Expr cuts = model.Parameter("cuts", Normal(0, 2).Ordered(), 4), slope = model.Parameter("slope", Normal(0, 1));
        for (int i = 0; i < rows && loops; i++)
        {
            model.Observe($"y{i}", OrderedLogistic(slope * x[i], cuts), y[i]);
        }

        if (!loops)
        {
            model.Observe("y", OrderedLogistic(slope * x, cuts), y);
        }

        return model;
    }

    private static Model InflatedCounts(int rows, bool loops)
    {
        (int[] y, double[] x, var model) = (Classes(rows, 7, 1), Noise(rows, 2), new Model());
        Expr beta = model.Parameter("beta", Normal(0, 1), 2), size = model.Parameter("size", Gamma(2, 1));
        Expr idle = model.Parameter("idle", Beta(1, 1));
        for (int i = 0; i < rows && loops; i++)
        {
            model.Observe($"y{i}", NegativeBinomial(Exp(beta[0] + beta[1] * x[i]), size).ZeroInflated(idle), y[i]);
        }

        if (!loops)
        {
            model.Observe("y", NegativeBinomial(Exp(beta[0] + beta[1] * x), size).ZeroInflated(idle), y);
        }

        return model;
    }

    private static Model LatentFactors(int rows, bool loops)
    {
        const int Users = 100, Films = 60, Factors = 5;
        (int[] user, int[] film, double[] y, var model) = (Classes(rows, Users, 1), Classes(rows, Films, 2), Noise(rows, 3), new Model());
        Expr taste = model.Parameter("taste", Normal(0, 1), Factors, rows: Users);
        Expr kind = model.Parameter("kind", Normal(0, 1), Factors, rows: Films);
        for (int i = 0; i < rows && loops; i++)
        {
            model.Observe($"y{i}", Normal(Dot(taste[user[i]], kind[film[i]]), 1), y[i]);
        }

        if (!loops)
        {
            model.Observe("y", Normal(Enumerable.Range(0, Factors).SumOf(k => taste[.., k][user] * kind[.., k][film]), 1), y);
        }

        return model;
    }

    // Cox's partial likelihood, with the rows in order of falling time, so that each risk set is the last one and a row more.
    private static Model RiskSets(int rows, bool loops)
    {
        (int[] died, double[] x, var model) = (Classes(rows, 2, 1), Noise(rows, 2), new Model());
        Expr slope = model.Parameter("slope", Normal(0, 1)), atRisk = 0;
        for (int i = 0; i < rows && loops; i++)
        {
            atRisk += Exp(slope * x[i]);
            model.AddLogDensity(died[i] == 1 ? slope * x[i] - Log(atRisk) : 0);
        }

        if (!loops)
        {
            model.AddLogDensity((slope * x - Log(CumulativeSum(Exp(slope * x))))[[.. Enumerable.Range(0, rows).Where(i => died[i] == 1)]]);
        }

        return model;
    }

    private static Model GaussianProcess(int rows, bool loops)
    {
        int points = (int)Math.Sqrt(rows);
        (double[] x, double[] y, var model) = (Noise(points, 1), Noise(points, 2), new Model());
        Expr size = model.Parameter("size", HalfNormal(1)), reach = model.Parameter("reach", Gamma(2, 2));
        Expr noise = model.Parameter("noise", HalfNormal(1));
        Expr Cell(int i, int j) => Square(size) * Exp(-0.5 * Square((x[i] - x[j]) / reach)) + (i == j ? noise : 0);
        Expr covariance = loops
            ? x.Select((_, i) => x.Select((_, j) => Cell(i, j)).ToExpr()).ToExpr()
            : AddDiagonal(SquaredExponentialKernel(x, size, reach), noise);
        model.Observe("y", MultivariateNormal(0, covariance), y);
        return model;
    }

    // Each subject learns the worth of two options from the rewards of the one chosen.
    private static Model Learning(int rows, bool loops)
    {
        const int Trials = 100;
        (int subjects, int[] chose, int[] reward, var model) = (rows / Trials, Classes(rows, 2, 1), Classes(rows, 2, 2), new Model());
        Expr rate = model.Parameter("rate", Beta(2, 2), subjects), greed = model.Parameter("greed", HalfNormal(2), subjects), total = 0;
        for (int s = 0; s < subjects && loops; s++)
        {
            Expr[] worth = [0.5, 0.5];
            for (int i = s * Trials; i < (s + 1) * Trials; i++)
            {
                total += BernoulliLogit(greed[s] * (worth[1] - worth[0])).LogDensity(chose[i]);
                worth[chose[i]] += rate[s] * (reward[i] - worth[chose[i]]);
            }
        }

        if (!loops)
        {
            int[] subject = [.. Enumerable.Range(0, subjects * Trials).Select(i => i / Trials)], starts = [.. subject.Select((_, i) => i % Trials)];
            Expr choice = chose[..subject.Length], inputs = Transpose([choice, reward[..subject.Length], rate[subject], starts]);
            Expr after = Scan([0.5, 0.5], inputs, (before, trial) =>
            {
                Expr worth = Where(trial[3], before, 0.5);
                return worth + Stack(1 - trial[0], trial[0]) * trial[2] * (trial[1] - worth);
            });
            Expr gap = Where(starts, Concat(0, after[..^1, 1] - after[..^1, 0]), 0);
            total = BernoulliLogit(greed[subject] * gap).LogDensity(choice);
        }

        model.AddLogDensity(total);
        return model;
    }

    private static Model StochasticVolatility(int rows, bool loops)
    {
        (double[] y, var model) = (Noise(rows, 1), new Model());
        Expr mu = model.Parameter("mu", Normal(0, 1)), phi = model.Parameter("phi", Uniform(-1, 1));
        Expr sigma = model.Parameter("sigma", HalfNormal(1)), shocks = model.Parameter("shocks", Normal(0, 1), rows), level = mu;
        for (int t = 0; t < rows && loops; t++)
        {
            level = mu + phi * (level - mu) + sigma * shocks[t];
            model.Observe($"y{t}", Normal(0, Exp(level / 2)), y[t]);
        }

        if (!loops)
        {
            model.Observe("y", Normal(0, Exp((mu + Scan(0, sigma * shocks, (before, shock) => shock + phi * before)) / 2)), y);
        }

        return model;
    }
}
