using System.Collections.Concurrent;
using Inference.Compiler;
using Inference.Graph;
using Inference.Planning;
using Inference.Sampling;

namespace Inference;

/// <summary>A model compiled with its data: its log density and gradient, which several threads may evaluate at once.</summary>
/// <remarks>A position holds the continuous unknowns, unconstrained, in the order of their declaration. The value has all constants and Jacobians.</remarks>
public sealed class CompiledModel : ILogDensity, ITarget
{
    private readonly Lazy<Executable> _recorder;
    private readonly Stack<Evaluator> _idle = new();
    private readonly ConcurrentDictionary<Node, StateFunction> _functions = [];
    private Evaluator? _ready;

    internal CompiledModel(Model model, CompileOptions options)
    {
        (Definition, Options) = (new ModelDefinition(model), options);
        Density = Pipeline.CompileGradient(Definition.GraphOf(Definition.LogDensity), options);
        _recorder = new(() => Pipeline.Compile(Definition.GraphOf(Definition.KeptValues), options));
    }

    /// <inheritdoc/>
    public int Dimension => Definition.ContinuousLength;

    /// <summary>Whether the model runs as emitted machine code. If not, the far slower interpreter runs it.</summary>
    public bool IsEmitted => Options.Emits;

    internal ModelDefinition Definition { get; }

    internal CompileOptions Options { get; }

    /// <summary>Gives the gradient and then the log density.</summary>
    internal Executable Density { get; }

    /// <summary>Gives the values of a draw.</summary>
    internal Executable Recorder => _recorder.Value;

    IReadOnlyList<PosteriorVariable> ITarget.Variables => field ??= Definition.DescribeVariables();

    IReadOnlyList<string> ITarget.Warnings => IsEmitted || Options.Interpret ? [] : [
        "This program may not generate code, so the model ran in the interpreter, which is far slower. "
        + "In a single-file program, add the line #:property PublishAot=false. In a project, turn PublishAot off and DynamicCodeSupport on."];

    IReadOnlyDictionary<string, string> ITarget.Steps =>
        Definition.OwnSteps.SelectMany(step => step.Unknowns.Select(unknown => (unknown.Name, step.Name))).ToDictionary();

    object? ITarget.Source => Definition;

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        if (position.Length != Dimension || gradient.Length != Dimension)
        {
            throw new InputException($"This model has {Dimension} dimensions, but the position has {position.Length} and the gradient {gradient.Length}.");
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

    /// <summary>Samples the model without compiling it again.</summary>
    public Posterior Sample(SampleOptions? options = null) => Definition.Unknowns.Length > 0
        ? Sampler.Sample(this, options)
        : throw new ModelException("This model has no unknown to sample. Declare one with Parameter.");

    /// <summary>What the passes made of the model: the steps of one gradient, with their sizes.</summary>
    public string Explain() => Density.Describe();

    string ITarget.Fingerprint() => Fingerprint.Of([Definition.LogDensity, Definition.KeptValues]);

    IChainTarget ITarget.CreateChain(int spareThreads) => new ModelChain(this, spareThreads);

    /// <summary>An expression as a function of a chain's state, compiled once for all chains.</summary>
    internal StateFunction FunctionFor(Node node) => _functions.GetOrAdd(node, output => new StateFunction(Definition, Options, output));

    private Evaluator Rent()
    {
        lock (_idle)
        {
            if (_idle.TryPop(out Evaluator? idle))
            {
                return idle;
            }
        }

        if (Array.Find(Definition.Unknowns, unknown => unknown.IsDiscrete) is { } discrete)
        {
            throw new ModelException($"{discrete.Name} is discrete, so a position alone does not fix the density. Sample the model instead.");
        }

        return Density.CreateEvaluator();
    }
}
