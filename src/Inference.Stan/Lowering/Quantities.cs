using System.Runtime.ExceptionServices;
using Inference.Results;
using Inference.Stan.Evaluation;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Lowering;

/// <summary>
/// Gives a posterior Stan's variables: their order, shapes and indices from 1, and the generated quantities of each draw.
/// </summary>
internal sealed class Quantities
{
    // Draws are made in batches, between which what they printed is passed on in order.
    private const int Batch = 256;

    private readonly CompiledProgram _program;
    private readonly Value[] _slots;
    private readonly StanOptions _options;
    private readonly (Symbol Symbol, SizedType Type)[] _sampled, _generated;

    public Quantities(CompiledProgram program, Frame data, StanOptions options)
    {
        (_program, _slots, _options) = (program, data.Slots, options);
        _sampled = [.. Sized(Section.Parameters), .. Sized(Section.TransformedParameters)];
        _generated = [.. Sized(Section.GeneratedQuantities)];

        IEnumerable<(Symbol, SizedType)> Sized(Section section) => program.Tree.Declarations(section)
            .Select(declaration => (declaration.Symbol, data.Machine.Run(() => Keepable(program.TypeOf(declaration, data)))));
    }

    public static Finding SkippedPrint(Position at) => Found.Model(
        "stan-print",
        $"The print statement at {at} printed nothing.",
        "Transformed parameters and the model are compiled to array code, which cannot print. "
        + "Other blocks print in the tool, and in C# through StanOptions.Print.").AsNote();

    public Posterior Complete(Posterior posterior)
    {
        PosteriorVariable[] sampled = [.. Describe(_sampled)], generated = [.. Describe(_generated)];
        if (sampled.Length + generated.Length == 0)
        {
            return posterior;
        }

        Posterior named = sampled.Length == 0 ? posterior : posterior.WithOnly(sampled);
        try
        {
            return _program.Tree[Section.GeneratedQuantities].Length == 0
                ? named
                : Generate(named, generated).WithOnly([.. sampled, .. generated]);
        }
        catch (OperationCanceledException)
        {
            return named.WithFindings(Found.Model("stan-generated", "The run was stopped, so it has no generated quantities."));
        }
    }

    private static SizedType Keepable(SizedType type) => type.Leaves.Sum(leaf => (long)leaf.Count) <= ProgramLimits.KeptElements
        ? type
        : throw Fault.Error($"{type.Name} is kept with every draw, so it can hold only {ProgramLimits.KeptElements:N0} numbers.");

    // What varies only by rounding, such as the diagonal of L L', is constant, and must not be judged as if it were a chain.
    private static void Steady(double[] draws)
    {
        (double least, double greatest) = (draws.Aggregate(Math.Min), draws.Aggregate(Math.Max));
        if (greatest > least && greatest - least <= 4e-15 * Math.Min(Math.Abs(least), Math.Abs(greatest)))
        {
            Array.Fill(draws, Math.Round(greatest) is var whole && whole >= least && whole <= greatest ? whole : draws[0]);
        }
    }

    private static IEnumerable<PosteriorVariable> Describe((Symbol Symbol, SizedType Type)[] variables) => variables.SelectMany(variable =>
        variable.Type.Leaves.Where(leaf => leaf.Count > 0)
            .Select(leaf => new PosteriorVariable(leaf.Name, leaf.Shape, variable.Symbol switch
            {
                { Section: Section.Parameters } => VariableKind.Parameter,
                { Name: "log_lik" } => VariableKind.LogLikelihood,
                _ => VariableKind.Tracked,
            }, leaf.Labels)));

    private Posterior Generate(Posterior posterior, PosteriorVariable[] variables)
    {
        int count = posterior.DrawCount, width = variables.Sum(variable => variable.Length);
        if (16.0 * count * width > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new InputException(FormattableString.Invariant(
                $"{count:N0} draws of {width:N0} generated quantities do not fit in memory. Ask for fewer draws."));
        }

        double[][] columns = [.. Enumerable.Range(0, width).Select(_ => new double[count])];
        var outcomes = new (StanException? Failure, List<string> Printed, Position? Skipped)[count];
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = posterior.Options?.Threads ?? Environment.ProcessorCount,
            CancellationToken = posterior.Options?.CancellationToken is { CanBeCanceled: true } own ? own : _options.CancellationToken,
        };
        for (int start = 0, end = 1; start < count; start = end, end = Math.Min(end + Batch, count))
        {
            try
            {
                Parallel.For(start, end, parallel, draw => outcomes[draw] = Run(posterior, draw, columns, parallel.CancellationToken));
            }
            catch (AggregateException failures)
            {
                ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
            }

            Array.ForEach(outcomes[start..end], outcome => outcome.Printed.ForEach(line => _options.Print!(line)));
        }

        Array.ForEach(count > 0 ? columns : [], Steady);
        for (int v = 0, used = 0; v < variables.Length; used += variables[v++].Length)
        {
            posterior = posterior.With(variables[v], columns[used..(used + variables[v].Length)]);
            Array.Clear(columns, used, variables[v].Length);
        }

        StanException[] failed = [.. outcomes.Select(outcome => outcome.Failure).OfType<StanException>()];
        return posterior.WithFindings([
            .. outcomes.Select(outcome => outcome.Skipped).OfType<Position>().Take(1).Select(SkippedPrint),
            .. failed.Take(1).Select(first => Found.Model(
                "stan-generated",
                FormattableString.Invariant(
                    $"The generated quantities failed in {failed.Length:N0} of {count:N0} draws, where all are NaN. ")
                + FormattableString.Invariant(
                    $"The first failure was at line {first.Line} of {Path.GetFileName(first.File)}: {first.Problem}"),
                "The parameters' draws are not affected."))]);
    }

    private (StanException?, List<string>, Position?) Run(Posterior posterior, int draw, double[][] columns, CancellationToken cancellation)
    {
        List<string> printed = [];
        var random = new RandomStream(posterior.Seed ?? _options.Seed, draw, "generated quantities");
        var machine = new Machine(new Total(), random, cancellation) { Print = _options.Print is null ? null : printed.Add };
        var frame = new Frame(machine, [.. _slots]);
        foreach ((Symbol symbol, SizedType type) in _sampled.Where(variable => _program.Tree.ReadInGenerated.Contains(variable.Symbol)))
        {
            frame.Slots[symbol.Slot] = type.Assemble(name => Container.Of(
                Form.Vector, type.Leaves.First(leaf => leaf.Name == name).Count == 0 ? [] : posterior.Values(name, draw)));
        }

        StanException? failure = machine.Run(() =>
        {
            try
            {
                _program.Run(Section.GeneratedQuantities, frame);
                return null;
            }
            catch (InputException cause) when (cause is not (StanException or Fault { Kind: FaultKind.Fatal or FaultKind.Unsupported }))
            {
                return machine.Placed(cause);
            }
        });
        IEnumerable<double> numbers = failure is not null
            ? Enumerable.Repeat(double.NaN, columns.Length)
            : _generated.SelectMany(variable => NumbersOf(variable.Type, frame.Slots[variable.Symbol.Slot]));
        foreach ((int column, double number) in numbers.Index())
        {
            columns[column][draw] = number;
        }

        return (failure, printed, machine.SkippedPrint);
    }

    // An integer that was never set would otherwise pass for a number.
    private static IEnumerable<double> NumbersOf(SizedType type, Value value) => type.Leaves.Zip(type.Split(value)).SelectMany(part =>
        Arithmetic.Flatten(part.Second).Numbers.Select(x => part.First.Kind == Kind.Int && x == int.MinValue ? double.NaN : x));
}
