using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Benchmarks.Targets;

// The models in which each step depends on the last.
internal static partial class LoopModels
{
    // Cormack-Jolly-Seber, with survival that depends on each animal's weight.
    private static Model CaptureRecapture(int rows, bool loops)
    {
        const int Last = 7;
        int animals = rows / (Last + 1);
        int[] first = Classes(animals, Last, 1), seen = Classes(animals * (Last + 1), 2, 2);
        int[] last = [.. first.Select((start, i) => Enumerable.Range(start, Last + 1 - start).Last(t => t == start || Seen(i, t)))];
        (double[] weight, var model) = (Noise(animals, 3), new Model());
        Expr beta = model.Parameter("beta", Normal(0, 1), 2), p = model.Parameter("p", Beta(1, 1), Last + 1), total = 0;
        for (int i = 0; i < animals && loops; i++)
        {
            Expr survives = InvLogit(beta[0] + beta[1] * weight[i]), unseen = 1;
            for (int t = first[i] + 1; t <= last[i]; t++)
            {
                total += Log(survives) + (Seen(i, t) ? Log(p[t]) : Log1m(p[t]));
            }

            for (int t = Last; t > last[i]; t--)
            {
                unseen = 1 - survives + survives * (1 - p[t]) * unseen;
            }

            total += Log(unseen);
        }

        if (!loops)
        {
            Expr survives = InvLogit(beta[0] + beta[1] * weight), unseen = 1;
            for (int t = Last; t > 0; t--)
            {
                unseen = Where((Expr)last < t, 1 - survives + survives * (1 - p[t]) * unseen, unseen);
            }

            int[] Count(bool wasSeen) => [.. Enumerable.Range(0, Last + 1).Select(t =>
                Enumerable.Range(0, animals).Count(i => t > first[i] && t <= last[i] && Seen(i, t) == wasSeen))];
            total = Sum(((Expr)last - first) * Log(survives) + Log(unseen)) + Dot(Count(true), Log(p)) + Dot(Count(false), Log1m(p));
        }

        model.AddLogDensity(total);
        return model;

        bool Seen(int animal, int t) => seen[(animal * (Last + 1)) + t] == 1;
    }

    private static Model Arma(int rows, bool loops)
    {
        (double[] y, var model) = (Noise(rows, 1), new Model());
        Expr mu = model.Parameter("mu", Normal(0, 1)), phi = model.Parameter("phi", Uniform(-1, 1));
        Expr theta = model.Parameter("theta", Uniform(-1, 1)), sigma = model.Parameter("sigma", HalfNormal(1)), error = 0;
        for (int t = 1; t < rows && loops; t++)
        {
            error = y[t] - (mu + phi * y[t - 1] + theta * error);
            model.AddLogDensity(Normal(0, sigma).LogDensity(error));
        }

        if (!loops)
        {
            Expr errors = Scan(0, y[1..] - mu - phi * y[..^1], (before, rest) => rest - theta * before);
            model.AddLogDensity(Normal(0, sigma).LogDensity(errors));
        }

        return model;
    }

    private static Model Garch(int rows, bool loops)
    {
        (double[] y, var model) = (Noise(rows, 1), new Model());
        Expr mu = model.Parameter("mu", Normal(0, 1)), floor = model.Parameter("floor", HalfNormal(1));
        Expr shock = model.Parameter("shock", Beta(1, 1)), memory = model.Parameter("memory", Beta(1, 1)), variance = 1;
        for (int t = 1; t < rows && loops; t++)
        {
            variance = floor + shock * Square(y[t - 1] - mu) + memory * variance;
            model.Observe($"y{t}", Normal(mu, Sqrt(variance)), y[t]);
        }

        if (!loops)
        {
            Expr variances = Scan(1, floor + shock * Square(y[..^1] - mu), (before, fresh) => fresh + memory * before);
            model.Observe("y", Normal(mu, Sqrt(variances)), y[1..]);
        }

        return model;
    }

    private static Model HiddenStates(int rows, bool loops)
    {
        const int States = 3;
        (double[] y, var model) = (Noise(rows, 1), new Model());
        Expr move = model.Parameter("move", Dirichlet(Repeat(1, States)), rows: States), mu = model.Parameter("mu", Normal(0, 2), States);
        if (!loops)
        {
            model.AddLogDensity(HiddenMarkov(Stack([.. Enumerable.Range(0, States).Select(k => Normal(mu[k], 1).LogDensity(y))]), move));
            return model;
        }

        Expr[] forward = [.. Enumerable.Range(0, States).Select(k => Normal(mu[k], 1).LogDensity(y[0]) - Math.Log(States))];
        for (int t = 1; t < rows; t++)
        {
            Expr[] next = new Expr[States], paths = new Expr[States];
            for (int k = 0; k < States; k++)
            {
                for (int j = 0; j < States; j++)
                {
                    paths[j] = forward[j] + Log(move[j, k]) + Normal(mu[k], 1).LogDensity(y[t]);
                }

                next[k] = LogSumExp(Stack(paths));
            }

            forward = next;
        }

        model.AddLogDensity(LogSumExp(Stack(forward)));
        return model;
    }
}
