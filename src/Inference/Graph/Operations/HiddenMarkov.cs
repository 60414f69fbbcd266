using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>
/// The forward and backward passes of a hidden Markov model. The arguments are the log emissions (states x steps), the transition
/// matrix and the starting weights. The result is the log likelihood, followed by its derivatives by each of the three.
/// </summary>
internal sealed record HiddenMarkov(int States, int Steps) : Operation
{
    public const string Invalid = "the transition or starting chances of a hidden Markov model were negative or did not sum to 1";

    /// <summary>How far from 1 the sum of a row of chances may be.</summary>
    public const double Tolerance = 1e-4;

    // Below this chance of a state, scaled products could lose a path that later evidence would favour.
    private const double SmallestScaledChance = 1e-100;

    public Node LogLikelihood(Node emissions, Node transition, Node initial) =>
        Nodes.Element(
            new Node(this, Shape.Vector(1 + emissions.Length + transition.Length + initial.Length), emissions, transition, initial), 0);

    public override Action Bind(KernelContext context)
    {
        double[] forward = new double[States * Steps], scaled = new double[States * Steps], backward = new double[2 * States];
        return () =>
        {
            if (!AreChances(context[1]) || !AreChances(context[2]))
            {
                context.Fail(Invalid);
            }
            else if (!RunScaled(context[0], context[1], context[2], context.Result.Span, forward, scaled, backward))
            {
                RunInLogs(context[0], context[1], context[2], context.Result.Span, forward, backward);
            }
        };
    }

    public override Node?[] Adjoints(Pullback pullback) => pullback.Each(k => Nodes.Element(pullback.Adjoint, 0)
        * Nodes.Slice(pullback.Node, 1 + pullback.Node.Arguments.Take(k).Sum(argument => argument.Length), pullback.Node[k].Length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AreChances(ReadOnlySpan<double> rows)
    {
        for (int start = 0; start < rows.Length; start += States)
        {
            double sum = 0;
            foreach (double chance in rows.Slice(start, States))
            {
                sum += chance >= 0 ? chance : double.NaN;
            }

            if (!(Math.Abs(sum - 1) <= Tolerance))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RunScaled(
        ReadOnlySpan<double> emissions, ReadOnlySpan<double> transition, ReadOnlySpan<double> initial, Span<double> result,
        Span<double> forward, Span<double> scaled, Span<double> backward)
    {
        (int n, int steps) = (States, Steps);
        double logLikelihood = 0, product = 1;
        for (int t = 0; t < steps; t++)
        {
            double shift = emissions[t];
            for (int k = 1; k < n; k++)
            {
                shift = double.MaxNative(shift, emissions[(k * steps) + t]);
            }

            logLikelihood += shift;
            for (int k = 0; k < n; k++)
            {
                double gap = emissions[(k * steps) + t] - shift;
                scaled[(t * n) + k] = gap == 0 ? 1 : Math.Exp(gap);
            }
        }

        for (int t = 0; t < steps; t++)
        {
            double total = 0;
            for (int k = 0; k < n; k++)
            {
                double predicted = t == 0 ? initial[k] : 0;
                for (int j = 0; j < n && t > 0; j++)
                {
                    predicted += forward[((t - 1) * n) + j] * transition[(j * n) + k];
                }

                if (!(predicted >= SmallestScaledChance))
                {
                    return false;
                }

                total += forward[(t * n) + k] = predicted * scaled[(t * n) + k];
            }

            double inverse = 1 / total;
            for (int k = 0; k < n; k++)
            {
                forward[(t * n) + k] *= inverse;
                scaled[(t * n) + k] *= inverse;
            }

            product *= total;
            if (product < SmallestScaledChance)
            {
                (logLikelihood, product) = (logLikelihood + Math.Log(product), 1);
            }
        }

        result[0] = logLikelihood + Math.Log(product);
        Span<double> byTransition = result.Slice(1 + (n * steps), n * n), later = backward[..n], arriving = backward[n..];
        byTransition.Clear();
        later.Fill(1);
        for (int t = steps - 1; t >= 0; t--)
        {
            for (int k = 0; k < n; k++)
            {
                result[1 + (k * steps) + t] = forward[(t * n) + k] * later[k];
                arriving[k] = scaled[(t * n) + k] * later[k];
            }

            for (int j = 0; j < n && t > 0; j++)
            {
                double sum = 0, from = forward[((t - 1) * n) + j];
                for (int k = 0; k < n; k++)
                {
                    sum += transition[(j * n) + k] * arriving[k];
                    byTransition[(j * n) + k] += from * arriving[k];
                }

                later[j] = sum;
            }
        }

        arriving.CopyTo(result[^n..]);
        return !double.IsNaN(result[0]);
    }

    private void RunInLogs(
        ReadOnlySpan<double> emissions, ReadOnlySpan<double> transition, ReadOnlySpan<double> initial, Span<double> result,
        Span<double> forward, Span<double> backward)
    {
        (int n, int steps) = (States, Steps);
        double total = double.NegativeInfinity;
        for (int t = 0; t < steps; t++)
        {
            for (int k = 0; k < n; k++)
            {
                double predicted = t == 0 ? Math.Log(initial[k]) : double.NegativeInfinity;
                for (int j = 0; j < n && t > 0; j++)
                {
                    predicted = Special.LogAddExp(predicted, forward[((t - 1) * n) + j] + Math.Log(transition[(j * n) + k]));
                }

                forward[(t * n) + k] = predicted + emissions[(k * steps) + t];
                total = t == steps - 1 ? Special.LogAddExp(total, forward[(t * n) + k]) : total;
            }
        }

        result.Clear();
        result[0] = total;
        Span<double> later = backward[..n], arriving = backward[n..];
        later.Clear();
        for (int t = steps - 1; t >= 0; t--)
        {
            for (int k = 0; k < n; k++)
            {
                result[1 + (k * steps) + t] = Math.Exp(forward[(t * n) + k] + later[k] - total);
                arriving[k] = emissions[(k * steps) + t] + later[k];
            }

            for (int j = 0; j < n && t > 0; j++)
            {
                later[j] = double.NegativeInfinity;
                for (int k = 0; k < n; k++)
                {
                    later[j] = Special.LogAddExp(later[j], Math.Log(transition[(j * n) + k]) + arriving[k]);
                    result[1 + (n * steps) + (j * n) + k] += Math.Exp(forward[((t - 1) * n) + j] + arriving[k] - total);
                }
            }
        }

        for (int k = 0; k < n; k++)
        {
            result[^(n - k)] = Math.Exp(arriving[k] - total);
        }
    }
}
