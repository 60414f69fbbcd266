using System.Collections.Concurrent;
using Inference.Compiler;
using Inference.Compiler.Loops;
using Inference.Graph;
using Inference.Optimisation;
using Inference.Planning;
using Inference.Results;
using Inference.Running;
using Inference.Sampling;
using Inference.Storage;

namespace Inference;

/// <summary>A model compiled with its data: its log density and gradient, which several threads may evaluate at once.</summary>
/// <remarks>
/// A position holds the continuous unknowns, unconstrained, in the order of their declaration. The value has all constants and
/// Jacobians, and is summed over the discrete unknowns if the plan sums them all out.
/// </remarks>
public sealed class CompiledModel : ILogDensity, ITarget
{
    private readonly Lazy<Executable> _density, _recorder;
    private readonly Lazy<Plan> _integrated;
    private readonly ConcurrentDictionary<SamplerKind, Plan> _plans = [];
    private readonly Stack<Evaluator> _idle = new();
    private readonly StateFunctions _functions, _regrouped;
    private readonly Func<Posterior, Posterior> _finish;
    private Evaluator? _ready;

    internal CompiledModel(ModelDefinition definition, CompileOptions options)
    {
        (Definition, Options, _finish) = (definition, options, definition.Model.Finish);
        _functions = new StateFunctions(Definition, Definition.Model.StepChoices.Copy(), options);
        _regrouped = RegroupedModel.Of(_functions);
        _recorder = new(() => Pipeline.Compile(Definition.GraphOf(Definition.KeptValues), options));
        Plan plan = PlanFor(SamplerKind.Auto);
        _density = new(() => plan.Dimension == Dimension ? plan.Density
            : Pipeline.CompileGradient(Definition.GraphOf(plan.LogDensity), options));
        _integrated = new(() => Planner.Integrate(_regrouped, plan));
        _ = plan.Density;
    }

    /// <inheritdoc/>
    public int Dimension => Definition.ContinuousLength;

    /// <summary>Whether the model runs as emitted machine code. If not, the far slower interpreter or another back end runs it.</summary>
    public bool IsEmitted => Options.Emits && Options.GradientBackEnd is null;

    internal ModelDefinition Definition { get; }

    internal CompileOptions Options { get; }

    internal bool HasOwnSteps => _functions.Choices.Own.Count > 0;

    /// <summary>Gives the gradient and then the log density.</summary>
    internal Executable Density => _density.Value;

    /// <summary>Gives the values of a draw.</summary>
    internal Executable Recorder => _recorder.Value;

    IReadOnlyList<PosteriorVariable> ITarget.Variables => field ??= Definition.DescribeVariables();

    IReadOnlyList<Finding> ITarget.Findings => Options.Emits || Options.Interpret ? [] : [Found.Model(
        "interpreted",
        "This program may not generate code, so the model ran in the interpreter, which is far slower.",
        "In a single-file program, add the line #:property PublishAot=false. In a project, "
        + "turn PublishAot off and DynamicCodeSupport on.")];

    object? ITarget.Source => Definition;

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        if (position.Length != Dimension || gradient.Length != Dimension)
        {
            throw new InputException(
                $"This model has {Dimension} dimensions, but the position has {position.Length} and the gradient {gradient.Length}.");
        }

        Evaluator evaluator = Interlocked.Exchange(ref _ready, null) ?? Rent();
        double value = ModelChain.Evaluate(evaluator, position, gradient);
        if (Interlocked.CompareExchange(ref _ready, evaluator, null) is not null)
        {
            lock (_idle)
            {
                _idle.Push(evaluator);
            }
        }

        return value;
    }

    /// <summary>Climbs the log density from a position to a peak near it, by L-BFGS.</summary>
    /// <param name="position">The start, which is overwritten with the peak. It is left alone where the density is not finite.</param>
    /// <returns>The log density at the peak, as <see cref="Evaluate"/> gives it.</returns>
    public double Climb(Span<double> position)
    {
        var ascent = new Ascent(this, [.. position]);
        if (ascent.IsFinite)
        {
            ascent.Climb();
        }

        ascent.Position.CopyTo(position);
        return ascent.Value;
    }

    /// <summary>Samples the model without compiling it again.</summary>
    public Posterior Sample(SampleOptions? options = null) => Definition.Unknowns.Length > 0
        ? Run.Sample(this, options ?? new SampleOptions(), _finish)
        : throw new ModelException("This model has no unknown to sample. Declare one with Parameter.");

    /// <inheritdoc cref="Model.SampleAsync"/>
    public Task<Posterior> SampleAsync(SampleOptions? options = null, CancellationToken cancellationToken = default) =>
        (options ?? new SampleOptions()).RunAsync(Sample, cancellationToken);

    /// <summary>
    /// What the passes made of the model: the steps of one gradient, with their sizes, what stayed scalar and why, and how the
    /// other unknowns are updated.
    /// </summary>
    public string Explain() => string.Join('\n', [
        PlanFor(SamplerKind.Auto).Density.Describe(),
        .. Options.Interpret
            ? []
            : Regrouping.Explain(Definition.DiscreteLength == 0 ? Definition.LogDensity : PlanFor(SamplerKind.Auto).LogDensity),
        .. _integrated.Value.AllSteps.SelectMany(step => step.Unknowns.Select(unknown => $"{unknown.Name}: {step.Name}")),
        .. Hierarchies.Explain(this, _integrated.Value)]);

    ITarget ITarget.For(SampleOptions options) => options.Sampler == SamplerKind.Tempering
        ? new TemperableModel(this)
        : new ModelTarget(
            this,
            options is { Sampler: SamplerKind.Auto, Reparameterize: true } ? _integrated.Value : PlanFor(options.Sampler),
            options.Sampler);

    ModelSignature ITarget.Signature()
    {
        (string formulas, string numbers) = Fingerprint.Of([_regrouped.Definition.LogDensity, Definition.KeptValues]);
        return new ModelSignature(Definition.HashOfDeclarations(), formulas, numbers);
    }

    IChainTarget ITarget.CreateChain(int spareThreads) => ((ITarget)this).For(new SampleOptions()).CreateChain(spareThreads);

    internal Plan PlanFor(SamplerKind sampler)
    {
        // NUTS and HMC differ from the default only where that would take an unknown away from them.
        bool isDefault = sampler is SamplerKind.Nuts or SamplerKind.Walnuts or SamplerKind.Hmc
            && PlanFor(SamplerKind.Auto).Dimension == Dimension;
        return _plans.GetOrAdd(isDefault ? SamplerKind.Auto : sampler, kind => Planner.Make(
            kind == SamplerKind.Gibbs ? _functions : _regrouped, kind));
    }

    private Evaluator Rent()
    {
        lock (_idle)
        {
            if (_idle.TryPop(out Evaluator? idle))
            {
                return idle;
            }
        }

        if (PlanFor(SamplerKind.Auto).Repairs is [var (discrete, _), ..])
        {
            throw new ModelException(
                $"{discrete.Name} is discrete and is not summed out, so a position alone does not fix the density. "
                + "Sample the model instead.");
        }

        return Density.CreateEvaluator();
    }
}
