using Inference.Planning;
using Inference.Results;
using Inference.Running;
using Inference.Sampling;
using Inference.Sampling.Gibbs;
using Inference.Storage;

namespace Inference;

/// <summary>A model as tempering takes it: all continuous unknowns in one position, beside any discrete ones not summed out.</summary>
internal sealed class TemperableModel : ITarget
{
    // Up to so many values are tried one by one.
    private const int FewValues = 64;

    private readonly CompiledModel _model;
    private readonly Plan _plan;
    private readonly ITarget _plain;
    private readonly TemperedWholes[] _wholes;

    public TemperableModel(CompiledModel model)
    {
        if (model.HasOwnSteps)
        {
            throw new InputException(
                "This model has a step of its own, which keeps the posterior but not a tempered one. Use another sampler than tempering.");
        }

        (_model, _plan) = (model, model.PlanFor(SamplerKind.Auto));
        _plain = new ModelTarget(model, _plan, SamplerKind.Auto);
        _wholes = [.. _plan.Repairs.Select(repair => repair.Unknown).Select(unknown =>
        {
            WholeRange range = ModelDefinition.RangeOf(unknown);
            return new TemperedWholes(
                unknown,
                range,
                range.Count <= FewValues || unknown.Prior.Family is nameof(Dist.Categorical) or nameof(Dist.CategoricalLogit),
                GraphConditional.Of(model.Definition, model.Options, unknown, new Blanket([_plan.LogDensity], unknown.Input)));
        })];
    }

    public int Dimension => _model.Dimension;

    public IReadOnlyList<PosteriorVariable> Variables => _plain.Variables;

    public IReadOnlyList<Finding> Findings => [.. _plain.Findings, .. Unnormalised()];

    public IReadOnlyDictionary<string, string> Steps => _plain.Steps.ToDictionary(step => step.Key, step =>
        Array.Find(_wholes, whole => whole.Unknown.Name == step.Key) switch
        {
            { } whole => whole.IsListed ? "tempered enumeration" : "tempered slice",
            _ => step.Value == "summed out" ? step.Value : "tempered NUTS",
        });

    public double Accuracy => _plain.Accuracy;

    public object? Source => _plain.Source;

    public ModelSignature Signature() => _plain.Signature();

    public IEnumerable<Finding> Examine(IChainTarget chain, ReadOnlySpan<double> position) =>
        ImproperTails.Find(_model, _plan, (chain as TemperableChain)?.StateAt(position) ?? ((ModelChain)chain).StateAt(position));

    public IChainTarget CreateChain(int spareThreads)
    {
        if (!_plan.HasSweeps)
        {
            return new ModelChain(_model, _plan, spareThreads);
        }

        return _wholes.Length == 0
            ? new TemperableChain(_model, _plan, spareThreads)
            : new TemperableChain.WithWholes(_model, _plan, spareThreads, _wholes);
    }

    private IEnumerable<Finding> Unnormalised()
    {
        string[] names = [.. _model.Definition.Unknowns
            .Where(unknown => unknown.Input.Length > 0 && (unknown.Prior.IsRestriction || !unknown.Prior.CanDraw))
            .Select(unknown => unknown.Name)];
        return names.Length == 0 ? [] : [Found.Model(
            "evidence-as-written",
            $"The log evidence is that of the density as it is written, in which the prior of {PosteriorChecks.Names(names)} may not "
            + "integrate to 1: it is flat, given by added terms, or cut off by a bound.",
            "Before comparing models by it, make every prior proper, and truncate those that have bounds.").About(names).AsNote()];
    }
}

/// <summary>A discrete unknown that is not summed out.</summary>
/// <param name="Unknown">It.</param>
/// <param name="Range">Its bounds.</param>
/// <param name="IsListed">Whether its values are tried one by one.</param>
/// <param name="Conditional">Makes its conditional density under the posterior, for the chain that has this state.</param>
internal sealed record TemperedWholes(Unknown Unknown, WholeRange Range, bool IsListed, Func<double[], IConditional> Conditional);
