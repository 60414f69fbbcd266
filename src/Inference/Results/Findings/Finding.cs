namespace Inference;

/// <summary>How much a finding matters.</summary>
public enum FindingSeverity
{
    /// <summary>A remark that is no cause for doubt.</summary>
    Note,

    /// <summary>A reason to doubt the result, or to read it with care.</summary>
    Warning,
}

/// <summary>What a finding is about.</summary>
public enum FindingSubject
{
    /// <summary>The data and settings, and how they were read.</summary>
    Input,

    /// <summary>The model, and what it can say from these data.</summary>
    Model,

    /// <summary>The computation: whether the draws represent the posterior.</summary>
    Sampling,
}

/// <summary>Who reads a finding's advice.</summary>
/// <param name="WroteTheModel">Whether they can change the model itself, and not only its data and settings.</param>
/// <param name="UsesTheTool">Whether they set flags of the <c>inference</c> tool, and not properties in C#.</param>
public readonly record struct FindingReader(bool WroteTheModel, bool UsesTheTool);

/// <summary>Something that a check has found. Recognise it by its <see cref="Kind"/>: the wording may change in any release.</summary>
public sealed record Finding
{
    private readonly Func<FindingReader, string>? _advise;
    private readonly FindingReader _reader = new(WroteTheModel: true, UsesTheTool: false);

    /// <summary>Makes a finding, as a model's own check may.</summary>
    /// <param name="kind">Its stable name, in lower case with hyphens.</param>
    /// <param name="severity">How much it matters.</param>
    /// <param name="subject">What it is about.</param>
    /// <param name="sentence">What was found.</param>
    /// <param name="advice">What to do about it.</param>
    public Finding(string kind, FindingSeverity severity, FindingSubject subject, string sentence, string advice = "")
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(kind);
        (Kind, Severity, Subject, Sentence, Advice) = (kind, severity, subject, sentence, advice);
    }

    private Finding(Finding original, Func<FindingReader, string>? advise, FindingReader reader)
        : this(original) => (_advise, _reader, Advice) = (advise, reader, advise?.Invoke(reader) ?? original.Advice);

    /// <summary>Its stable name, such as <c>divergences</c>. The manual's page of warnings has a section for each.</summary>
    public string Kind { get; }

    /// <summary>How much it matters.</summary>
    public FindingSeverity Severity { get; init; }

    /// <summary>What it is about.</summary>
    public FindingSubject Subject { get; }

    /// <summary>Whether even the rough size of an estimate is in doubt.</summary>
    public bool IsGrave { get; init; }

    /// <summary>The names of the values concerned, the worst first. Empty where it concerns the whole result.</summary>
    public IReadOnlyList<string> Variables { get; init; } = [];

    /// <summary>What was found.</summary>
    public string Sentence { get; init; }

    /// <summary>What to do about it; empty if there is nothing to do.</summary>
    public string Advice { get; }

    /// <summary>The sentence and then the advice, as they stand in <c>Warnings</c> or <c>Notes</c>.</summary>
    public string Text => Advice.Length == 0 ? Sentence : $"{Sentence} {Advice}";

    /// <summary>This finding with advice that depends on its reader, who is at first a model's author in C#.</summary>
    public Finding WithAdvice(Func<FindingReader, string> advise) => new(this, advise, _reader);

    /// <summary>This finding as it is put to someone who uses a model that they did not write.</summary>
    public Finding ForReadyMadeModel() => new(this, _advise, _reader with { WroteTheModel = false });

    /// <summary>This finding as it is put to a user of the <c>inference</c> tool.</summary>
    public Finding ForTool() => new(this, _advise, _reader with { UsesTheTool = true });

    /// <summary>Whether both are of one kind and severity, and say the same.</summary>
    public bool Equals(Finding? other) => other is not null && (Kind, Severity, Text) == (other.Kind, other.Severity, other.Text);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Severity, Text);

    /// <inheritdoc/>
    public override string ToString() => Text;
}
