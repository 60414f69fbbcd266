using Inference.Numerics;

namespace Inference.Graph;

/// <summary>For each element, the root of an element-wise function between the first two arguments.</summary>
/// <remarks>
/// False position with the Illinois rule. Every third step halves the number of doubles between the ends instead, so the search ends
/// within 200 steps however the function and the limits are scaled.
/// </remarks>
internal sealed record BracketedRoot(Subgraph Body) : Solver(Body)
{
    protected override Func<string?> Prepare(KernelContext context, Evaluator body)
    {
        var brackets = new Bracket[context.Result.Length];
        return () =>
        {
            for (int end = 0; end < 2; end++)
            {
                context[end].CopyTo(body.Continuous);
                body.Run();
                for (int i = 0; i < brackets.Length; i++)
                {
                    brackets[i] = new(brackets[i].Newer, brackets[i].AtNewer, context[end][i], body.Output[i]);
                }
            }

            if (Array.Exists(brackets, each => !each.HoldsRoot))
            {
                return "a function had the same sign at both limits of FindRoot, or was not a number there";
            }

            for (int step = 0; Array.Exists(brackets, each => !each.IsClosed); step++)
            {
                for (int i = 0; i < brackets.Length; i++)
                {
                    body.Continuous[i] = brackets[i].Trial(halves: step % 3 == 2);
                }

                body.Run();
                if (body.Output.Contains(double.NaN))
                {
                    return "a function was not a number between the limits of FindRoot";
                }

                for (int i = 0; i < brackets.Length; i++)
                {
                    brackets[i] = brackets[i].With(body.Continuous[i], body.Output[i]);
                }
            }

            for (int i = 0; i < brackets.Length; i++)
            {
                context.Result.Span[i] = brackets[i].Best;
            }

            return null;
        };
    }

    private readonly record struct Bracket(double Older, double AtOlder, double Newer, double AtNewer)
    {
        public bool HoldsRoot =>
            double.IsFinite(Older) && double.IsFinite(Newer) && ((AtOlder <= 0 && AtNewer >= 0) || (AtOlder >= 0 && AtNewer <= 0));

        public bool IsClosed => AtNewer == 0 || AtOlder == 0 || Int128.Abs((Int128)Rank(Newer) - Rank(Older)) <= 2;

        public double Best => AtOlder == 0 ? Older : Newer;

        public double Trial(bool halves)
        {
            double secant = Newer - (AtNewer / (AtNewer - AtOlder) * (Newer - Older));
            if (IsClosed || (!halves && secant > Math.Min(Older, Newer) && secant < Math.Max(Older, Newer)))
            {
                return IsClosed ? Best : secant;
            }

            long middle = (long)(((Int128)Rank(Older) + Rank(Newer)) / 2);
            return Math.CopySign(BitConverter.Int64BitsToDouble(Math.Abs(middle)), middle);
        }

        public Bracket With(double x, double value) => (IsClosed, value < 0 == AtNewer < 0) switch
        {
            (true, _) => this,
            (_, true) => new(Older, Math.CopySign(Math.Max(Math.Abs(AtOlder) / 2, double.Epsilon), AtOlder), x, value),
            _ => new(Newer, AtNewer, x, value),
        };

        // A double's place among all doubles.
        private static long Rank(double x) => BitConverter.DoubleToInt64Bits(Math.Abs(x)) * (x < 0 ? -1 : 1);
    }
}

/// <summary>A root of several equations near the first argument. The body gives their values and then their Jacobian.</summary>
/// <remarks>
/// Newton's method, with a step halved until the next one, by the same Jacobian, is shorter. That test is Deuflhard's, and does not
/// depend on how the equations are scaled.
/// </remarks>
internal sealed record NewtonRoot(Subgraph Body) : Solver(Body)
{
    private const int MostSteps = 200;

    protected override Func<string?> Prepare(KernelContext context, Evaluator body)
    {
        int size = context.Result.Length;
        (double[] step, double[] next, var jacobian) = (new double[size], new double[size], new LuFactor(size));
        return () =>
        {
            Span<double> x = context.Result.Span;
            context[0].CopyTo(x);
            x.CopyTo(body.Continuous);
            body.Run();
            for (int count = 0; count < MostSteps && jacobian.TryFactor(body.Output[size..]); count++)
            {
                jacobian.Solve(body.Output[..size], step, 1);
                if (IsNegligible(step, x, count < MostSteps / 2 ? 0 : 1e-14))
                {
                    Vectors.AddScaled(x, -1, step);
                    return null;
                }

                for (double share = 1; ; share /= 2)
                {
                    x.CopyTo(body.Continuous);
                    Vectors.AddScaled(body.Continuous, -share, step);
                    body.Run();
                    jacobian.Solve(body.Output[..size], next, 1);
                    if (Vectors.Dot(next, next) < Vectors.Dot(step, step))
                    {
                        break;
                    }

                    if (share < 1e-12)
                    {
                        // An element at 0 has no scale of its own, and only rounding moves it.
                        return Vectors.Dot(step, step) <= 1e-20 * Vectors.Dot(x, x)
                            ? null
                            : "SolveEquations found no solution from its guess";
                    }
                }

                body.Continuous.CopyTo(x);
            }

            return "SolveEquations found no solution from its guess";
        };
    }

    private static bool IsNegligible(ReadOnlySpan<double> step, ReadOnlySpan<double> x, double floor)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (!(Math.Abs(step[i]) <= (1e-9 * Math.Abs(x[i])) + floor))
            {
                return false;
            }
        }

        return true;
    }
}
