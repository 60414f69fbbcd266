using System.Collections.Concurrent;
using Inference.Graph;
using Inference.Planning;
using Inference.Results;
using Inference.Running;
using Inference.Sampling;
using Inference.Storage;

namespace Inference;

/// <summary>A compiled model under a plan, for one run.</summary>
internal sealed class ModelTarget : ITarget
{
    // Fewer sweeps than this may leave an unknown where it was by chance.
    private const int SweepsToMove = 200;
    private const int FewEffects = 50;
    private const double CautiousAcceptance = 0.95;

    private readonly CompiledModel _model;
    private readonly Plan _plan;
    private readonly SamplerKind _sampler;
    private readonly ConcurrentBag<ModelChain> _sweepingChains = [];

    public ModelTarget(CompiledModel model, Plan plan, SamplerKind sampler)
    {
        (_model, _plan, _sampler) = (model, plan, sampler);
        HashSet<Node> used = [
            .. TermSet.InputsOf([plan.LogDensity], Dependence.Continuous),
            .. plan.SummedOut.SelectMany(step => step.Unknowns).Select(unknown => unknown.Input)];
        if (Array.Find(model.Definition.Unknowns, unknown =>
            !unknown.IsDiscrete && unknown.Input.Length > 0 && !used.Contains(unknown.Input)) is { } idle)
        {
            throw new ModelException(
                $"No step can sample {idle.Name}: its prior is flat and nothing depends on it, so it has no posterior. "
                + "Give it a proper prior, or remove it.");
        }
    }

    public int Dimension => _plan.Dimension;

    public IReadOnlyList<PosteriorVariable> Variables => Whole.Variables;

    public IReadOnlyList<Finding> Findings => [
        .. Whole.Findings,
        .. _plan.CollapsedSteps.Where(step => step.MayGetStuck).SelectMany(step => step.Unknowns).Where(IsStuck).Select(Frozen)];

    // A solver's error is far above rounding, and a better solver may change it.
    public double Accuracy => _plan.SolvesOde ? 1e-5 : Whole.Accuracy;

    public IReadOnlyDictionary<string, string> Steps =>
        _plan.Gradient.Select(unknown => (unknown.Name, StepNames.OfGradientStep(_sampler)))
        .Concat(_plan.AllSteps.Where(step => !step.IsExtra)
            .SelectMany(step => step.Unknowns.Select(unknown => (unknown.Name, step.Name)))).ToDictionary();

    public double GradientOperations => _plan.Density.Operations;

    public bool AllowsScouts => !_model.HasOwnSteps;

    public object? Source => Whole.Source;

    private ITarget Whole => _model;

    private string[] NamesOfCoordinates =>
        field ??= [.. _plan.Gradient.SelectMany(unknown => Enumerable.Repeat(unknown.Name, unknown.Input.Length))];

    // Few effects leave their sd a lopsided posterior, and in few dimensions the usual step is too long for its steep side.
    public SampleOptions WithDefaults(SampleOptions options) =>
        _plan.SummedOut is [{ Name: NormalEffects.StepName, Unknowns: [{ Input.Length: < FewEffects }] }]
            ? options.WithDefaultTargetAcceptance(Math.Max(options.TargetAcceptance, CautiousAcceptance))
            : options;

    public string NameOfCoordinate(int coordinate) => NamesOfCoordinates[coordinate];

    public ModelSignature Signature()
    {
        ModelSignature whole = Whole.Signature();
        return whole with
        {
            Formulas =
            whole.Formulas + string.Concat(_plan.AllSteps.Select(step => $" {step.Unknowns[0].Name}: {step.Name}"))
        };
    }

    public IChainTarget CreateChain(int spareThreads)
    {
        var chain = new ModelChain(_model, _plan, spareThreads);
        if (_plan.CollapsedSteps.Exists(step => step.MayGetStuck))
        {
            _sweepingChains.Add(chain);
        }

        return chain;
    }

    public IChainTarget? CreateSmooth() =>
        _model.PlanFor(SamplerKind.Nuts) is { HasSweeps: false } smooth ? new ModelChain(_model, smooth, 0) : null;

    public IEnumerable<Finding> Examine(IChainTarget chain, ReadOnlySpan<double> position) =>
        ImproperTails.Find(_model, _plan, ((ModelChain)chain).StateAt(position));

    private static Finding Frozen(Unknown unknown) => Found.Sampling(
            "frozen-discrete",
            $"{unknown.Name} never left its starting value in any chain. Its step changes one element at a time, which a hard "
            + "constraint such as a fixed total can forbid.")
        .WithAdvice(reader => reader.WroteTheModel
            ? "Unless the data allow only this value, write the model without the constraint, or add a step of your own."
            : "Unless the data allow only this value, do not use these draws.")
        .About(unknown.Name);

    private bool IsStuck(Unknown unknown) =>
        _sweepingChains.Sum(chain => chain.Sweeps) >= SweepsToMove && _sweepingChains.All(chain => !chain.HasMoved(unknown));
}
