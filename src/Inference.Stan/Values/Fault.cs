namespace Inference.Stan.Values;

internal enum FaultKind
{
    /// <summary>A value is out of its range, or the program said reject. Stan would reject the proposal.</summary>
    Rejection,

    /// <summary>An index or a size is wrong.</summary>
    Error,

    /// <summary>The program cannot be run here.</summary>
    Unsupported,

    /// <summary>A limit was passed, or the program said fatal_error.</summary>
    Fatal,
}

/// <summary>Something went wrong while a program ran. The machine that catches it knows the place.</summary>
internal sealed class Fault(FaultKind kind, string message) : InputException(message)
{
    public FaultKind Kind => kind;

    public static Fault Rejection(FormattableString message) => new(FaultKind.Rejection, FormattableString.Invariant(message));

    public static Fault Error(FormattableString message) => new(FaultKind.Error, FormattableString.Invariant(message));

    public static Fault Unsupported(string what, string cure = "") => new(FaultKind.Unsupported, $"{what} is not supported. {cure}".Trim());
}
