namespace Inference.Graph;

/// <summary>
/// Viterbi's path. The arguments are logs: of the emissions (states x steps), of the transitions (one matrix, or one for each move) and
/// of the starting chances. It is NaN if no path is possible.
/// </summary>
internal sealed record LikeliestPath(int States) : Operation
{
    public override Action Bind(KernelContext context)
    {
        (int n, int steps) = (States, context.Result.Length);
        (double[] scores, int[] from) = (new double[n * steps], new int[n * steps]);
        return () =>
        {
            ReadOnlySpan<double> emissions = context[0], moves = context[1];
            for (int cell = 0; cell < scores.Length; cell++)
            {
                (int t, int k) = Math.DivRem(cell, n);
                double best = t == 0 ? context[2][k] : double.NegativeInfinity;
                for (int j = 0; j < n && t > 0; j++)
                {
                    double score = scores[((t - 1) * n) + j] + moves[(moves.Length == n * n ? 0 : (t - 1) * n * n) + (j * n) + k];
                    (from[cell], best) = (j == 0 || score > best ? j : from[cell], Math.Max(best, score));
                }

                scores[cell] = best + emissions[(k * steps) + t];
            }

            Span<double> last = scores.AsSpan(^n);
            Interval range = Interval.Of(last);
            if (range.MayBeNaN || double.IsNegativeInfinity(range.Upper))
            {
                context.Fail("no path of a hidden Markov model could give the data");
                return;
            }

            for (int t = steps - 1, state = last.IndexOf(range.Upper); t >= 0; state = from[(t-- * n) + state])
            {
                context.Result.Span[t] = state;
            }
        };
    }

    public override Node?[] Adjoints(Pullback pullback) => [null, null, null];

    public override Interval RangeOf(Node node) => new(0, States - 1, MayBeNaN: true);
}
