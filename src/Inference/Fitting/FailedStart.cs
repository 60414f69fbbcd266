using Inference.Compiler;
using Inference.Graph;
using static System.FormattableString;

namespace Inference;

/// <summary>Says why the density or its gradient is not finite at a position, by the name of a variable.</summary>
internal static class FailedStart
{
    private const string Opening = "No starting point was found. At the last one tried, ";

    public static string Explain(ModelDefinition model, ReadOnlySpan<double> position, ReadOnlySpan<double> discrete)
    {
        foreach (Term term in model.Terms)
        {
            Node value = Pipeline.MakeExact(term.Value);
            var run = Interpreter.At(value, position, discrete);
            double[] values = run.Output.ToArray();
            if (Array.FindIndex(values, element => !double.IsFinite(element)) is >= 0 and var bad)
            {
                string element = ElementName(model, term, bad);
                double[]? data = Array.Find(model.Observations, observation => observation.Name == term.Name)?.Values.Evaluate();
                string subject = term.Kind switch
                {
                    TermKind.Added => element,
                    not TermKind.Observation => $"the log prior of {element}",
                    _ when data?.Length == values.Length => Invariant($"the log density of {element} = {data[bad]}"),
                    _ => $"the log density of {element}",
                };
                return Invariant($"{Opening}{subject} is {Text(values[bad])}{Cause(value, run, bad)}. ")
                    + $"Check its arguments, bound the unknowns that it uses ({UnknownsIn(term.Value)}), or give initial values.";
            }
        }

        Node gradient = ReverseMode.Gradient(Pipeline.MakeExact(model.LogDensity), model.ContinuousLength, Zeros.Strong);
        double[] slopes = Interpreter.Evaluate(gradient, position, discrete);
        int steep = Array.FindIndex(slopes, slope => !double.IsFinite(slope));
        if (steep < 0)
        {
            return Opening + "the log density overflowed. Rescale the data, or give initial values.";
        }

        Unknown unknown = model.Unknowns.Last(each => !each.IsDiscrete && each.Offset <= steep);
        string name = unknown.Input.Length == unknown.Value.Length ? unknown.ElementName(steep - unknown.Offset) : unknown.Name;
        return $"{Opening}the log density is finite, but its gradient by {name} is {Text(slopes[steep])}. "
            + $"Look for a square root or a power of 0 that depends on {unknown.Name}, and guard it with Where.";
    }

    private static string ElementName(ModelDefinition model, Term term, int element)
    {
        if (Array.Find(model.Unknowns, unknown => unknown.Name == term.Name && unknown.Value.Shape == term.Value.Shape) is { } own)
        {
            return own.ElementName(element);
        }

        return term.Name + term.Value.Shape.Subscript(element + (term.Value.Shape.Rank == 1 ? model.Model.FirstIndex : 0));
    }

    private static string Text(double value) =>
        double.IsInfinity(value) ? value > 0 ? "infinity" : "minus infinity" : Invariant($"{value:G6}");

    private static string UnknownsIn(Node node) =>
        string.Join(", ", Traversal.Order([node]).Select(each => (each.Operation as Input)?.Origin?.Name).OfType<string>().Distinct()
            .Take(10).DefaultIfEmpty("none"));

    /// <summary>Follows an element that is not finite down to the operation that made it from finite arguments.</summary>
    private static string Cause(Node node, Interpreter run, int element)
    {
        if (run.Failure is { } failure)
        {
            return $", because {failure}";
        }

        while (node.Operation is Elementwise or Gather)
        {
            int at = node.Operation is Gather gather ? gather.Positions[element] : element;
            double[] arguments = Array.ConvertAll(node.Arguments, argument => run.ValuesOf(argument)[argument.Length == 1 ? 0 : at]);
            int next = node.Is(Functions.Where) ? arguments[0] != 0
                ? 1
                : 2 : Array.FindIndex(arguments, argument => !double.IsFinite(argument));
            if (next < 0)
            {
                return node.Is(Functions.Require) ? ", because an argument of its distribution is out of range"
                    : $", from {node.Operation.Name}({string.Join(", ", arguments.Select(Text))})";
            }

            (node, element) = (node[next], node[next].Length == 1 ? 0 : at);
        }

        return node.Operation is Lookup ? ", because an index names no element" : "";
    }
}
