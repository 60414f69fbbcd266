using System.Text;
using Inference.Graph;
using static System.FormattableString;

namespace Inference.Compiler.Emit;

/// <summary>Says what a schedule does and where its work is.</summary>
internal static class ScheduleText
{
    private const int MostLines = 60;

    /// <summary>A rough count of the arithmetic in one run of a step.</summary>
    public static double Operations(Step step) => step.Nodes[0].Operation switch
    {
        _ when step.Kind != StepKind.Array => (double)step.Cost * step.Length,
        MatrixProduct product => 2.0 * product.Rows * product.Inner * product.Columns,
        Cholesky or CholeskyAdjoint => Math.Pow(step.Length, 1.5) + (30.0 * step.Length),
        LinearSolve or LogDeterminant => Math.Pow(step.Nodes[0][0].Length, 1.5) + (30.0 * step.Length),
        Eigensystem or MatrixExponential => 20 * Math.Pow(step.Length, 1.5),
        Convolution => (double)step.Nodes[0][0].Length * step.Nodes[0][1].Length,
        ForwardPass or BackwardPass => 15.0 * step.Length,
        TriangularSolve solve => (solve.Size + 30.0) * step.Length,
        Scatter or Lookup or Tally or CumulativeSum or Maximum => 4.0 * step.Nodes[0].Arguments.Sum(argument => (double)argument.Length),

        // Scalar work, which no vector unit shares.
        Recurrence => 30.0 * step.Length,
        _ => 300.0 * step.Length,
    };

    public static string Describe(Schedule schedule, int lanes, int workspaceLength)
    {
        var text = new StringBuilder(Invariant(
            $"Emitted code, {(lanes == 1 ? "without vectors" : Invariant($"{lanes * 64}-bit vectors"))}, ")
            + Invariant($"{workspaceLength * 8L:N0} bytes of workspace a chain.\n"));
        foreach (IGrouping<bool, Step> stage in schedule.Steps.GroupBy(step => step.IsDiscrete))
        {
            double total = stage.Sum(Operations);
            bool isHeld = stage.Any(step => step.Nodes.Exists(node => node.Dependence != Dependence.None));
            string once = isHeld ? "After an unknown with a step of its own changes" : "Once, from the data";
            text.Append(Invariant($"{(stage.Key ? once : "For each gradient")}, about {total:N0} operations:\n"));
            HashSet<Step> shown = [.. stage.OrderByDescending(Operations).Take(MostLines)];
            foreach (Step step in stage.Where(shown.Contains))
            {
                text.Append(Invariant($"{100 * Operations(step) / Math.Max(total, 1),5:F0}%  {Describe(step)}\n"));
            }

            text.Append(stage.Count() > MostLines
                ? Invariant($"        and {stage.Count() - MostLines:N0} smaller steps.\n")
                : "");
        }

        return text.ToString().TrimEnd();
    }

    private static string Describe(Step step)
    {
        string contents =
            string.Join(", ", step.Nodes.CountBy(node => node.Operation.Name).Select(kind => Invariant($"{kind.Value} {kind.Key}")));
        return step.Kind switch
        {
            StepKind.Loop => Invariant($"loop over {step.Length:N0}: {contents}"),
            StepKind.Scalars => $"scalars: {contents}",
            _ => Invariant($"{step.Nodes[0].Operation.Name} giving {step.Length:N0} values"),
        };
    }
}
