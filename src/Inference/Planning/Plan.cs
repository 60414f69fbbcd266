using Inference.Compiler;
using Inference.Graph;
using Inference.Sampling.Gibbs;

namespace Inference.Planning;

/// <summary>
/// Which step updates each unknown of a model. It is shared by all chains, and compiles each part when that is first used.
/// </summary>
/// <remarks>
/// An iteration runs <see cref="FullSteps"/>, <see cref="CollapsedSteps"/> and then the gradient step. The first kind read every unknown,
/// so the summed-out ones are drawn just before them. The others see a density in which those do not appear.
/// </remarks>
internal sealed class Plan(ModelDefinition model, CompileOptions options)
{
    private readonly Lock _compiling = new();
    private bool? _solvesOde;

    /// <summary>The continuous unknowns that the gradient step moves, in order.</summary>
    public List<Unknown> Gradient { get; } = [];

    /// <summary>Draws of the summed-out unknowns. Each reads only those before it.</summary>
    public List<PlannedStep> SummedOut { get; } = [];

    public List<PlannedStep> FullSteps { get; } = [];

    public List<PlannedStep> CollapsedSteps { get; } = [];

    /// <summary>For each discrete unknown that is not summed out, what finds it a possible start.</summary>
    public List<(Unknown Unknown, Func<double[], StateRepair> Create)> Repairs { get; } = [];

    /// <summary>The log density without the summed-out unknowns.</summary>
    public Node LogDensity { get; set; } = 0;

    public IEnumerable<PlannedStep> AllSteps => [.. SummedOut, .. FullSteps, .. CollapsedSteps];

    public bool HasSweeps => FullSteps.Count + CollapsedSteps.Count > 0;

    public bool SolvesOde => _solvesOde ??= Traversal.Order([LogDensity]).Exists(node => node.Operation is OdeSolve);

    public int Dimension => Gradient.Sum(unknown => unknown.Input.Length);

    /// <summary>Where the part of a chain's state starts that <see cref="Density"/> takes as its discrete inputs.</summary>
    public int HeldFrom => Dimension == model.ContinuousLength ? model.ContinuousLength : 0;

    /// <summary>Gives the gradient by the unknowns of the gradient step, and then the log density.</summary>
    public Executable Density
    {
        get
        {
            lock (_compiling)
            {
                return field ??= HeldFrom == model.ContinuousLength ? Pipeline.CompileGradient(model.GraphOf(LogDensity), options)
                    : Dimension > 0 ? Pipeline.CompileGradient(WithRestHeld(), options) : Pipeline.Compile(WithRestHeld(), options);
            }
        }
    }

    // To the gradient step, a continuous unknown that a sweep updates is as fixed as a discrete one.
    private Subgraph WithRestHeld()
    {
        Dictionary<Node, int> offsets = [];
        int dimension = 0;
        foreach (Unknown unknown in Gradient)
        {
            offsets[unknown.Input] = dimension;
            dimension += unknown.Input.Length;
        }

        Node graph = Traversal.Substitute([LogDensity], node => node.Operation is not Input input ? null
            : offsets.TryGetValue(node, out int offset) ? Nodes.Input(Dependence.Continuous, offset, node.Shape, input.Origin)
            : Nodes.Input(Dependence.Discrete, model.PlaceOf(node), node.Shape, input.Origin))[0];
        return new Subgraph(graph, dimension, model.ContinuousLength + model.DiscreteLength);
    }
}

/// <summary>A step of a plan.</summary>
/// <param name="Name">What the posterior calls it.</param>
/// <param name="Unknowns">What it updates.</param>
/// <param name="Create">Makes it for the chain that has this state.</param>
internal sealed record PlannedStep(string Name, Unknown[] Unknowns, Func<double[], IStep> Create)
{
    /// <summary>
    /// Whether it changes a discrete element at a time, where a hard constraint on several could forbid every such change.
    /// </summary>
    public bool MayGetStuck { get; init; }

    /// <summary>Whether it only helps the unknown's own step across a barrier.</summary>
    public bool IsExtra { get; init; }
}
