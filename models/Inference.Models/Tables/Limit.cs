namespace Inference.Models.Tables;

/// <summary>One of the <see cref="Limits"/>.</summary>
public sealed class Limit
{
    private readonly string _unit;

    internal Limit(long maximum, string unit)
    {
        Maximum = maximum;
        _unit = unit;
    }

    /// <summary>The largest value that is accepted.</summary>
    public long Maximum { get; }

    /// <summary>Refuses a value past the limit.</summary>
    /// <param name="value">The size found.</param>
    /// <param name="subject">What has that size, as the start of a sentence: "Set '12' of people.csv".</param>
    /// <exception cref="InputException">The value is past the limit.</exception>
    internal void Check(long value, string subject)
    {
        if (value > Maximum)
        {
            throw new InputException(FormattableString.Invariant($"{subject} is past the limit of {this}: it has {value:N0}."));
        }
    }

    /// <summary>The limit in words, such as "100 controls in a set".</summary>
    public override string ToString() => FormattableString.Invariant($"{Maximum:N0} {_unit}");

    /// <summary>The error for input that is given up on before its full size is known.</summary>
    internal InputException Passed(string subject, string advice = "") => new($"{subject} is past the limit of {this}. {advice}".TrimEnd());
}
