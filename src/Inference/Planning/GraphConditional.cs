using System.Runtime.CompilerServices;
using Inference.Sampling.Gibbs;

namespace Inference.Planning;

/// <summary>One unknown's conditional density, read from the slots of a compiled graph.</summary>
/// <param name="totals">The slots' totals, with the unknown as the trial.</param>
/// <param name="layout">Which slots each element has.</param>
/// <param name="unknown">The unknown's place in the chain's state.</param>
internal sealed class GraphConditional(StateFunction.Bound totals, SlotLayout layout, Memory<double> unknown) : IConditional
{
    public int[][] Groups => layout.Groups;

    public Span<double> Values => totals.Trial;

    /// <summary>Makes an unknown's conditional for the chain that has a given state. All chains share the compiled code.</summary>
    public static Func<double[], IConditional> Of(ModelDefinition model, CompileOptions options, Unknown unknown, Blanket blanket)
    {
        SlotLayout layout = blanket.Slots();
        var totals = new StateFunction(model, options, layout.Totals, unknown.Input);
        return state =>
            new GraphConditional(totals.Bind(state), layout, state.AsMemory(model.PlaceOf(unknown.Input), unknown.Input.Length));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load()
    {
        totals.Load();
        unknown.Span.CopyTo(Values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(int[] group, Span<double> logDensities)
    {
        ReadOnlySpan<double> slots = totals.Run();
        int[][] shared = layout.Shared;
        for (int i = 0; i < group.Length; i++)
        {
            double sum = slots[group[i]];
            foreach (int slot in shared[group[i]])
            {
                sum += slots[slot];
            }

            logDensities[i] = sum;
        }
    }

    public void Store() => Values.CopyTo(unknown.Span);
}
