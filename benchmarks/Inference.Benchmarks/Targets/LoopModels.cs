using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Targets;

/// <summary>Models that are each written twice, with C# loops and with arrays, on the same made-up data.</summary>
internal static partial class LoopModels
{
    /// <summary>Each builder takes about how many rows there are, and whether to use loops.</summary>
    public static IReadOnlyDictionary<string, Func<int, bool, Model>> All { get; } = new Dictionary<string, Func<int, bool, Model>>
    {
        ["regression"] = Regression,
        ["group-effects"] = GroupEffects,
        ["item-response"] = ItemResponse,
        ["probit-rows"] = ProbitRows,
        ["censored-survival"] = CensoredSurvival,
        ["mixture"] = NormalMixture,
        ["ragged-groups"] = RaggedGroups,
        ["softmax-choice"] = SoftmaxChoice,
        ["capture-recapture"] = CaptureRecapture,
        ["arma"] = Arma,
        ["garch"] = Garch,
        ["hidden-markov"] = HiddenStates,
        ["correlated-slopes"] = CorrelatedSlopes,
        ["ordinal-ratings"] = OrdinalRatings,
        ["inflated-counts"] = InflatedCounts,
        ["latent-factors"] = LatentFactors,
        ["risk-sets"] = RiskSets,
        ["gaussian-process"] = GaussianProcess,
        ["learning"] = Learning,
        ["volatility"] = StochasticVolatility,
    };

    public static Model Regression(int rows, bool loops)
    {
        (double[] x, double[] y, var model) = (Noise(rows, 1), Noise(rows, 2), new Model());
        Expr a = model.Parameter("a", Normal(0, 5)), b = model.Parameter("b", Normal(0, 5)), sigma =
            model.Parameter("sigma", HalfNormal(2));
        if (!loops)
        {
            model.Observe("y", Normal(a + b * x, sigma), y);
            return model;
        }

        for (int i = 0; i < rows; i++)
        {
            model.Observe($"y{i}", Normal(a + b * x[i], sigma), y[i]);
        }

        return model;
    }

    private static double[] Noise(int count, int seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextNormal())];
    }

    private static int[] Classes(int count, int classes, int seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, count).Select(_ => (int)(classes * random.NextDouble()))];
    }

    private static double[,] Table(int rows, int columns, int seed)
    {
        double[,] table = new double[rows, columns];
        Buffer.BlockCopy(Noise(rows * columns, seed), 0, table, 0, rows * columns * sizeof(double));
        return table;
    }

    // The loop form also declares its effects one by one.
    private static Model GroupEffects(int rows, bool loops)
    {
        int[] sizes = [4, 12, 50], y = Classes(rows, 2, 1);
        int[][] groups = [.. sizes.Select(size => Classes(rows, size, size))];
        (double[] x, var model) = (Noise(rows, 2), new Model());
        Expr slope = model.Parameter("slope", Normal(0, 1)), sd = model.Parameter("sd", HalfNormal(1), sizes.Length);
        if (!loops)
        {
            Expr logit = slope * x;
            for (int k = 0; k < sizes.Length; k++)
            {
                logit += model.Parameter($"effect{k}", Normal(0, sd[k]), sizes[k])[groups[k]];
            }

            model.Observe("y", BernoulliLogit(logit), y);
            return model;
        }

        Expr[][] effects = [.. sizes.Select((size, k) =>
            Enumerable.Range(0, size).Select(j => model.Parameter($"effect{k}_{j}", Normal(0, sd[k]))).ToArray())];
        for (int i = 0; i < rows; i++)
        {
            Expr logit = slope * x[i];
            for (int k = 0; k < sizes.Length; k++)
            {
                logit += effects[k][groups[k][i]];
            }

            model.AddLogDensity(BernoulliLogit(logit).LogDensity(y[i]));
        }

        return model;
    }

    private static Model ItemResponse(int rows, bool loops)
    {
        const int Items = 20;
        (int people, int[] y, var model) = (rows / Items, Classes(rows / Items * Items, 2, 1), new Model());
        Expr ability = model.Parameter("ability", Normal(0, 1), people), difficulty = model.Parameter("difficulty", Normal(0, 2), Items);
        Expr sharpness = model.Parameter("sharpness", LogNormal(0, 0.5), Items), total = 0;
        if (!loops)
        {
            int[] person = [.. y.Select((_, i) => i / Items)], item = [.. y.Select((_, i) => i % Items)];
            model.Observe("y", BernoulliLogit(sharpness[item] * (ability[person] - difficulty[item])), y);
            return model;
        }

        for (int p = 0; p < people; p++)
        {
            for (int i = 0; i < Items; i++)
            {
                total += BernoulliLogit(sharpness[i] * (ability[p] - difficulty[i])).LogDensity(y[(p * Items) + i]);
            }
        }

        model.AddLogDensity(total);
        return model;
    }

    private static Model ProbitRows(int rows, bool loops)
    {
        (Expr x, int[] y, var model) = (Table(rows, 6, 1), Classes(rows, 2, 2), new Model());
        Expr beta = model.Parameter("beta", Normal(0, 1), 6);
        for (int i = 0; i < rows && loops; i++)
        {
            model.Observe($"y{i}", Bernoulli(NormalCdf(Dot(x[i], beta))), y[i]);
        }

        if (!loops)
        {
            model.Observe("y", Bernoulli(NormalCdf(MatMul(x, beta))), y);
        }

        return model;
    }

    private static Model CensoredSurvival(int rows, bool loops)
    {
        (double[] x, double[] time, int[] kind) = (Noise(rows, 1), [.. Noise(rows, 2).Select(Math.Exp)], Classes(rows, 3, 3));
        var model = new Model();
        Expr shape = model.Parameter("shape", Gamma(2, 1)), beta = model.Parameter("beta", Normal(0, 1), 2);
        for (int i = 0; i < rows && loops; i++)
        {
            Distribution life = Weibull(shape, Exp(beta[0] + beta[1] * x[i]));
            model.AddLogDensity(kind[i] == 0 ? life.LogSurvival(time[i]) : life.LogDensity(time[i]));
        }

        if (!loops)
        {
            double[] Of(double[] all, bool censored) => [.. all.Where((_, i) => kind[i] == 0 == censored)];
            model.AddLogDensity(Weibull(shape, Exp(beta[0] + beta[1] * Of(x, true))).LogSurvival(Of(time, true)));
            model.Observe("time", Weibull(shape, Exp(beta[0] + beta[1] * Of(x, false))), Of(time, false));
        }

        return model;
    }

    private static Model NormalMixture(int rows, bool loops)
    {
        (double[] y, var model) = (Noise(rows, 1), new Model());
        Expr share = model.Parameter("share", Dirichlet([1, 1, 1])), mu = model.Parameter("mu", Normal(0, 2), 3);
        Expr sd = model.Parameter("sd", HalfNormal(1), 3);
        for (int i = 0; i < rows && loops; i++)
        {
            var terms = new Expr[3];
            for (int k = 0; k < 3; k++)
            {
                terms[k] = Log(share[k]) + Normal(mu[k], sd[k]).LogDensity(y[i]);
            }

            model.AddLogDensity(LogSumExp(Stack(terms)));
        }

        if (!loops)
        {
            model.Observe("y", Mixture(share, Normal(mu[0], sd[0]), Normal(mu[1], sd[1]), Normal(mu[2], sd[2])), y);
        }

        return model;
    }

    // Each site has its own number of visits, and may be unoccupied if nothing was seen there.
    private static Model RaggedGroups(int rows, bool loops)
    {
        int[] visits = [.. Classes(rows / 10, 19, 1).Select(count => count + 1)];
        int[] site = [.. visits.SelectMany((count, s) => Enumerable.Repeat(s, count))];
        int[] y = [.. Classes(site.Length, 6, 2).Select(die => die == 0 ? 1 : 0)];
        (double[] x, var model) = (Noise(site.Length, 3), new Model());
        Expr occupied = model.Parameter("occupied", Beta(1, 1)), beta = model.Parameter("beta", Normal(0, 1), 2);
        for (int s = 0, next = 0; s < visits.Length && loops; s++)
        {
            (Expr present, bool seen) = (Log(occupied), false);
            for (int visit = 0; visit < visits[s]; visit++, next++)
            {
                present += BernoulliLogit(beta[0] + beta[1] * x[next]).LogDensity(y[next]);
                seen |= y[next] == 1;
            }

            model.AddLogDensity(seen ? present : LogSumExp(present, Log1m(occupied)));
        }

        if (!loops)
        {
            Expr present = Log(occupied) + SumByGroup(BernoulliLogit(beta[0] + beta[1] * x).LogDensity(y), site, visits.Length);
            model.AddLogDensity(Where(SumByGroup(y, site, visits.Length), present, LogSumExp(present, Log1m(occupied))));
        }

        return model;
    }

    private static Model SoftmaxChoice(int rows, bool loops)
    {
        (Expr x, int[] y, var model) = (Table(rows, 3, 1), Classes(rows, 4, 2), new Model());
        Expr beta = model.Parameter("beta", Normal(0, 1), length: 3, rows: 4);
        for (int i = 0; i < rows && loops; i++)
        {
            model.Observe($"y{i}", CategoricalLogit(MatMul(beta, x[i])), y[i]);
        }

        if (!loops)
        {
            model.Observe("y", CategoricalLogit(MatMul(x, Transpose(beta))), y);
        }

        return model;
    }
}
