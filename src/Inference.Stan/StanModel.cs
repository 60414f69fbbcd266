using Inference.Common;
using Inference.Results;
using Inference.Stan.Data;
using Inference.Stan.Evaluation;
using Inference.Stan.Lowering;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan;

/// <summary>A Stan program with its data.</summary>
public sealed class StanModel
{
    private readonly CompiledProgram _program;
    private readonly StanOptions _options;
    private readonly Frame _data;
    private readonly Lazy<LoweredProgram> _lowered;

    internal StanModel(CompiledProgram program, StanData data, StanOptions options)
    {
        if (options.LoopLimit < 1)
        {
            throw new InputException(FormattableString.Invariant($"The limit on loops is {options.LoopLimit}, but must be at least 1."));
        }

        (_program, _options) = (program, options);
        _data = Start(new Total(), new Value[program.Tree.Slots]);
        _data.Machine.Run(() =>
        {
            Array.ForEach(program.Tree.Declarations(Section.Data), declaration => Binding.Load(program, declaration, data, _data));
            program.Run(Section.TransformedData, _data);
        });
        _lowered = new(() => Lower(data.Findings));
    }

    /// <summary>The engine's model, which is built on first use. Its posteriors have Stan's names and the generated quantities.</summary>
    /// <exception cref="StanException">The program fails whatever the parameters are, or does something that is not supported.</exception>
    public Model Model => _lowered.Value.Model;

    /// <summary>The names of the parameters that have any elements.</summary>
    public IReadOnlyList<string> ParameterNames => _data.Machine.Run<string[]>(() => [.. _program.Tree.Declarations(Section.Parameters)
        .SelectMany(parameter => _program.TypeOf(parameter, _data).Leaves).Where(leaf => leaf.Count > 0).Select(leaf => leaf.Name)]);

    /// <summary>The log density at values of all the parameters, with all constants and no Jacobian.</summary>
    /// <exception cref="StanException">A value is missing or breaks its constraint, or the program rejects the point.</exception>
    public double LogDensity(StanData point)
    {
        ArgumentNullException.ThrowIfNull(point);
        var total = new Total();
        Frame frame = Start(total, [.. _data.Slots]);
        frame.Machine.Run(() =>
        {
            Array.ForEach(_program.Tree.Declarations(Section.Parameters), declaration => Binding.Load(_program, declaration, point, frame));
            _program.Run(Section.TransformedParameters, frame);
            _program.Run(Section.Model, frame);
        });
        return total.Value;
    }

    /// <summary>
    /// Turns values of some or all of the parameters into <see cref="SampleOptions.InitialValues"/> for <see cref="Model"/>.
    /// </summary>
    public IReadOnlyDictionary<string, double[]> InitialValues(StanData values)
    {
        ArgumentNullException.ThrowIfNull(values);
        string[] declared = [.. _program.Tree.Sections.Values.SelectMany(block => block).OfType<Declaration>().Select(each => each.Name)];
        if (values.Names.Except(declared).FirstOrDefault(name => !name.EndsWith("__", StringComparison.Ordinal)) is { } stranger)
        {
            string cure = Spelling.Nearest(stranger, declared) is { } nearest ? $"Did you mean {nearest}?" : "Remove it.";
            throw new InputException($"{values.Name} has an initial value for {stranger}, which the program does not declare. {cure}");
        }

        (Dictionary<string, double[]> initial, Unknowns unknowns) = ([], _lowered.Value.Unknowns);
        Frame frame = Start(new Total(), [.. _data.Slots]);
        foreach (Declaration parameter in _program.Tree.Declarations(Section.Parameters).Where(each => values.Names.Contains(each.Name)))
        {
            frame.Machine.Run(() =>
            {
                // A bound that is a parameter may have no value here; the engine checks the start against it.
                Binding.Load(_program, parameter, values, frame, validates: parameter.Type.Expressions.All(each => each.IsData));
                SizedType type = _program.TypeOf(parameter, frame);
                foreach ((SizedType leaf, Value value) in type.Leaves.Zip(type.Split(frame.Slots[parameter.Symbol.Slot])))
                {
                    unknowns.Behind(leaf.Name, Arithmetic.Join([value])).ToList().ForEach(each => initial[each.Name] = each.Values);
                }
            });
        }

        return initial;
    }

    /// <summary>
    /// A posterior of <see cref="Model"/> with a variable <c>log_lik</c>, for <see cref="Loo"/> and for Stan's CSV files.
    /// </summary>
    /// <remarks>
    /// If the program has none of its own, it holds the log density of each known value on the left of a <c>~</c> or of a <c>|</c>.
    /// A warning names any statement that may be a part of the likelihood without being in it.
    /// </remarks>
    public Posterior WithLogLikelihood(Posterior posterior)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        if (posterior.Variables.Any(variable => variable.Name == "log_lik"))
        {
            return posterior;
        }

        Posterior scored = posterior.WithLogLikelihood();
        double[][] terms = [.. scored.Variables.Where(variable => variable.Kind == VariableKind.LogLikelihood)
            .SelectMany(variable => Enumerable.Range(0, variable.Length).Select(i => scored.Draws(variable.ElementName(i))))];
        const string Cure = "Compute a vector named log_lik in generated quantities.";
        if (terms.Length == 0)
        {
            throw new InputException($"No statement has data on the left of a ~, so the likelihood cannot be told from the prior. {Cure}");
        }

        string[] labels = [.. Enumerable.Range(0, terms.Length).Select(i => SizedType.Label([terms.Length], i))];
        string[] doubtful = [.. _lowered.Value.Unclassified.Select(site => site.ToString()).Distinct()];
        return posterior.With(new("log_lik", [terms.Length], VariableKind.LogLikelihood, labels), terms)
            .WithFindings(doubtful.Length == 0 ? [] : [
            Found.Model(
                "stan-likelihood",
                $"The pointwise log likelihood is that of {string.Join(", ", Model.Observed.Keys)}, "
                + $"and leaves out the terms at {string.Join("; ", doubtful)}.",
                $"That is right if they are priors. If they are not: {Cure}")]);
    }

    /// <summary>A mode of <see cref="Model"/> as a posterior of one draw, with Stan's names and the generated quantities.</summary>
    /// <param name="mode">From <see cref="Model.FindMode"/>.</param>
    public Posterior At(PosteriorMode mode)
    {
        ArgumentNullException.ThrowIfNull(mode);
        Posterior point = mode.Variables.Aggregate(Posterior.FromChains(["the mode"], [[[0.0]]]), (held, variable) =>
            held.With(variable, [.. Enumerable.Range(0, variable.Length).Select(i => new[] { mode[variable.ElementName(i)] })]));
        return new Quantities(_program, _data, _options).Complete(point);
    }

    private Frame Start(ITerms terms, Value[] slots) =>
        new(new Machine(
            terms,
            new RandomStream(_options.Seed, purpose: "transformed data"),
            _options.CancellationToken)
        { Print = _options.Print }, slots);

    private LoweredProgram Lower(IReadOnlyList<Finding> ofData)
    {
        var quantities = new Quantities(_program, _data, _options);
        var lowered = new LoweredProgram(_program, _data.Slots, _options);
        List<Finding> findings = [.. ofData];
        findings.AddRange((_data.Machine.SkippedPrint ?? lowered.SkippedPrint) is { } print ? [Quantities.SkippedPrint(print)] : []);
        findings.AddRange(lowered.HasParameters ? [] : [Found.Model(
            "stan-no-parameters", "The program has no parameters, so each draw only runs its generated quantities.").AsNote()]);
        lowered.Model.AfterSampling(posterior =>
            quantities.Complete(posterior).WithFindings([.. findings, .. lowered.MistakesIn(posterior)]));
        return lowered;
    }
}
