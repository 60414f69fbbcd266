namespace Inference.Stan.Data;

/// <summary>A variable as a file gives it, before any program says what it should be.</summary>
internal abstract record Datum;

/// <summary>A scalar or a rectangular array, with the last index running fastest.</summary>
internal sealed record Numbers(int[] Shape, double[] Values) : Datum;

/// <summary>An array of tuples.</summary>
internal sealed record TupleArray(Datum[] Items) : Datum;

internal sealed record TupleDatum(Dictionary<string, Datum> Parts) : Datum;

/// <summary>Something that is no number. It is an error only if the program asks for it.</summary>
/// <param name="Problem">What is wrong, as the end of a sentence about the variable.</param>
internal sealed record Unreadable(string Problem) : Datum;
