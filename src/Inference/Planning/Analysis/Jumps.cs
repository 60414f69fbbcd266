using Inference.Compiler;
using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Planning;

/// <summary>Finds the continuous unknowns along which the density jumps, as it does at a threshold: gradients do not see that.</summary>
/// <remarks>
/// The graph shows the switches: floors and comparisons. Whether the two sides of a switch meet is found by trying: move the unknown
/// until a switch flips, close in on the place, and compare the terms on either side. A wall, beyond which the density is 0, is no jump.
/// A wrong answer costs only speed, since NUTS and slice sampling are both right either way.
/// </remarks>
internal sealed class Jumps(ModelDefinition model)
{
    private const int Halvings = 40, MostFlips = 12, Doublings = 24, Beside = 16;
    private const double SmallestJump = 1e-3, LeastLogPrior = -50;

    private readonly RandomStream _random = new(0, purpose: "jumps");
    private double _workLeft = 1e8;

    public HashSet<Unknown> Find()
    {
        var switches = new TermSet(Switches(), Dependence.Continuous);
        return [.. model.Unknowns.Where(unknown =>
            switches.Involving(unknown.Input) is { Length: > 0 } own && _workLeft > 0 && HasJump(unknown, own))];
    }

    private static bool IsWall(Node node) => node.Values is [var value] && !double.IsFinite(value);

    private List<Node> Switches()
    {
        HashSet<Node> live = [.. model.Terms.Select(term => term.Value)];
        List<Node> order = Traversal.Order(live, node => !node.Dependence.HasFlag(Dependence.Continuous)), switches = [];
        foreach (Node node in Enumerable.Reverse(order)
            .Where(node => live.Contains(node) && node.Dependence.HasFlag(Dependence.Continuous)))
        {
            if (node.Is(Floor) || ((node.Is(Less) || node.Is(LessOrEqual)) && !Array.Exists(node.Arguments, IsWall)))
            {
                switches.Add(node);
            }

            if (!node.Is(Require) && !node.Is(StopGradient) && node.Operation is not Rejection)
            {
                live.UnionWith(node.Is(Where) && (IsWall(node[1]) || IsWall(node[2])) ? node.Arguments[1..] : node.Arguments);
            }
        }

        return switches;
    }

    private bool HasJump(Unknown unknown, Node[] switches)
    {
        double[] position = [.. Enumerable.Range(0, model.ContinuousLength).Select(_ => (2 * _random.NextDouble()) - 1)];
        double[] direction = [.. Enumerable.Range(0, unknown.Input.Length).Select(_ => 0.5 + (_random.NextDouble() / 2))];
        double[] discrete = [.. Enumerable.Repeat(1.0, model.DiscreteLength)];
        Func<double, double[]> flags = Along(switches);
        Func<double, double[]>? terms = null, prior = null;
        double[][] inner = [flags(0), flags(0)];
        for (int step = 0, flips = 0; step < 2 * Doublings && flips < MostFlips && _workLeft > 0; step++)
        {
            double far = (step % 2 == 0 ? 0.25 : -0.25) * Math.Pow(2, step / 2), near = step < 2 ? 0 : far / 2;
            (double[] atNear, double[] atFar) = (inner[step % 2], inner[step % 2] = flags(far));
            if (atNear.AsSpan().SequenceEqual(atFar))
            {
                continue;
            }

            prior ??= Along(model.Terms.Where(term => term.Name == unknown.Name).Select(term => term.Value));
            terms ??= Along(model.Terms.Select(term => term.Value));
            flips += 2;
            if (JumpsAtFirstFlip(near, far, atNear) || JumpsAtFirstFlip(far, near, atFar))
            {
                return true;
            }
        }

        return false;

        bool JumpsAtFirstFlip(double from, double to, double[] before)
        {
            for (int i = 0; i < Halvings; i++)
            {
                double middle = (from + to) / 2;
                (from, to) = flags(middle).AsSpan().SequenceEqual(before) ? (middle, to) : (from, middle);
            }

            // Far out, where the prior has no mass, rounding flips switches too. A term that is only steep changes as much just beside the
            // flip.
            return !Array.Exists(prior!(from), value => value < LeastLogPrior)
                && terms!(from).Zip(terms(to), terms(from - (Beside * (to - from)))).Any(each => double.IsFinite(each.First - each.Second)
                    && Math.Abs(each.First - each.Second)
                        > SmallestJump + (1e-9 * Math.Abs(each.First)) + Math.Abs(each.First - each.Third));
        }

        Func<double, double[]> Along(IEnumerable<Node> nodes)
        {
            Node output = Pipeline.MakeExact(Nodes.Concat([.. nodes]));
            var run = Interpreter.At(output, position, discrete);
            double work = Work.Of(Traversal.Order([output]));
            return distance =>
            {
                for (int i = 0; i < direction.Length; i++)
                {
                    run.Continuous[unknown.Offset + i] = distance * direction[i];
                }

                _workLeft -= work;
                run.Run();
                return [.. run.Output];
            };
        }
    }
}
