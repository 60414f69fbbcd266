using System.Globalization;
using System.Text.RegularExpressions;
using Inference.Stan.Library;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>The state of one run of some blocks, whether on known numbers or on expressions of the parameters.</summary>
internal sealed partial class Machine(ITerms terms, RandomStream random, CancellationToken cancellation) : IHost
{
    private const int StepsBetweenChecks = 16;
    private const long BytesBetweenChecks = 64 << 20;

    private readonly HashSet<(string, Expr)> _held = [];
    private long _steps, _heapAtStart = -1, _nextWeighing = GC.GetAllocatedBytesForCurrentThread() + BytesBetweenChecks;

    // Within a solver's callback, the conditions under which it has rejected; null elsewhere.
    private List<Value>? _failures;

    public ITerms Terms => terms;

    public RandomStream Random => random;

    /// <summary>Takes what the program prints.</summary>
    public Action<string>? Print { get; init; }

    /// <summary>A print statement that was reached but had nowhere to go.</summary>
    public Position? SkippedPrint { get; set; }

    /// <summary>The statements that added terms of which it is not plain whether they belong to the prior or to the likelihood.</summary>
    public HashSet<Position> Unclassified => field ??= [];

    /// <summary>The causes of rejection that the program cannot have meant, such as an index out of range.</summary>
    public HashSet<(Position Site, string Reason)> Mistakes => field ??= [];

    /// <summary>How often a loop may run whose end depends on parameters.</summary>
    public int LoopLimit { get; init; } = ProgramLimits.UndecidedIterations;

    /// <summary>The place that a fault would be reported at.</summary>
    public Position At { get; set; } = null!;

    /// <summary>The condition on the parameters under which the code that is running is reached.</summary>
    public Value Live { get; set; } = 1;

    public int CallDepth { get; set; }

    [GeneratedRegex(@"(?<=[\w)]\[)[0-9]{1,9}(?=\])")]
    private static partial Regex EngineIndex { get; }

    /// <summary>A fresh machine with the same limits, whose terms go elsewhere.</summary>
    public Machine With(ITerms other) => new(other, random, cancellation) { LoopLimit = LoopLimit, At = At };

    /// <summary>Does some work, and gives any fault in it its place.</summary>
    public T Run<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException failure) when (failure is not StanException)
        {
            throw Placed(failure);
        }
        catch (InsufficientExecutionStackException)
        {
            throw At.Error("The calls here go too deep for the stack. Write the recursion as a loop.");
        }
    }

    public void Run(Action work) => Run(() =>
    {
        work();
        return 0;
    });

    public StanException Placed(InputException failure) => failure switch
    {
        Fault { Kind: FaultKind.Unsupported } => At.Refusal(failure.Message),
        Fault => At.Error(failure.Message),

        // The engine counts elements from 0.
        _ => At.Error(EngineIndex.Replace(
            failure.Message, index => FormattableString.Invariant($"{long.Parse(index.Value, CultureInfo.InvariantCulture) + 1}"))),
    };

    /// <summary>Counts an iteration or a call.</summary>
    public void Step(Position at)
    {
        cancellation.ThrowIfCancellationRequested();
        if (++_steps % StepsBetweenChecks == 0 && (_steps > ProgramLimits.Steps || GC.GetAllocatedBytesForCurrentThread() > _nextWeighing))
        {
            CheckLimits(at);
        }
    }

    public void Require(Value value, Domain domain, string subject)
    {
        if (value.IsNumber && domain.Holds(value.Number))
        {
            return;
        }

        value = Arithmetic.Flatten(value);
        for (int i = 0; i < value.Count && value.Reference is not Container { IsPacked: true }; i++)
        {
            if (value[i].IsNumber && !domain.Holds(value[i].Number))
            {
                string place = value.Count == 1 ? "" : FormattableString.Invariant($" at element {i + 1}");
                throw Fault.Rejection(
                    $"{char.ToUpperInvariant(subject[0])}{subject[1..]} is {value[i]}{place}, but it must be {domain.Wanted}.");
            }
        }

        if (value.IsKnown || domain.Violated is null)
        {
            return;
        }

        if (Live.IsNumber && _failures is null)
        {
            terms.Require(At, value, domain, subject);
        }
        else
        {
            Reject(Value.Of(Fn.Sum(domain.Violated(value.Expr))), $"{subject} must be {domain.Wanted}.");
        }
    }

    /// <summary>Rejects the positions at which this code is reached and the condition holds.</summary>
    public void Reject(Value condition, string reason)
    {
        condition = And(Live, condition);
        if (_failures is null)
        {
            terms.Reject(At, condition, reason);
        }
        else
        {
            _failures.Add(condition);
        }
    }

    /// <summary>Rejects all the positions at which this code is reached.</summary>
    public void Reject(InputException failure)
    {
        if (failure is Fault { Kind: FaultKind.Error })
        {
            Mistakes.Add((At, failure.Message));
        }

        Reject(1, failure.Message);
    }

    public bool IsHeldTo(string type, Value value) => !value.IsKnown
        && (Live.IsNumber && _failures is null ? !_held.Add((type, value.Expr)) : _held.Contains((type, value.Expr)));

    public void AddJacobian(Value term) => terms.AddJacobian(WhereLive(term));

    /// <summary>Terms of the log density, made 0 at the positions where this code is not reached.</summary>
    public Value WhereLive(Value added) => Live.IsNumber ? added : Arithmetic.Where(Live, Arithmetic.Flatten(added), 0);

    public Value Isolated(Func<Value> body)
    {
        (List<Value>? outer, Value live) = (_failures, Live);
        (_failures, Live) = ([], 1);
        try
        {
            Value result = body();
            return _failures.Count == 0 ? result : result + Arithmetic.Where(_failures.Aggregate((a, b) => a | b), double.NaN, 0);
        }
        finally
        {
            (_failures, Live) = (outer, live);
        }
    }

    /// <summary>Both conditions, of which either may be the known 1.</summary>
    public static Value And(Value a, Value b) => (a.IsNumber, b.IsNumber) switch { (true, _) => b, (_, true) => a, _ => a & b };

    /// <summary>Whether only the positions that come to this failure need be rejected, as Stan would.</summary>
    public static bool IsRecoverable(Exception failure) => failure is Fault { Kind: FaultKind.Rejection or FaultKind.Error };

    private void CheckLimits(Position at)
    {
        _nextWeighing = GC.GetAllocatedBytesForCurrentThread() + BytesBetweenChecks;
        long heap = GC.GetTotalMemory(forceFullCollection: false);
        _heapAtStart = _heapAtStart < 0 ? heap : _heapAtStart;
        long room = Math.Min(ProgramLimits.Bytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);
        string? excess = _steps > ProgramLimits.Steps
            ? FormattableString.Invariant($"{ProgramLimits.Steps:N0} iterations and calls")
            : null;
        excess ??= heap - _heapAtStart > room && GC.GetTotalMemory(forceFullCollection: true) - _heapAtStart > 0.8 * room
            ? FormattableString.Invariant($"{room >> 20:N0} MB of memory")
            : null;
        if (excess is not null)
        {
            At = at;
            throw new Fault(FaultKind.Fatal, $"This was still running after the block had used {excess}. Check that it can end.");
        }
    }
}
