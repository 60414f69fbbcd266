using Inference.Stan.Syntax;

namespace Inference.Stan;

/// <summary>A Stan program or its data cannot be used. The message shows the line, with a caret under the cause.</summary>
public sealed class StanException : InputException
{
    internal StanException(Position at, string problem, bool isUnsupported)
        : base(FormattableString.Invariant($"{at.Source.Name}, line {at.Line}, column {at.Column}: {problem}\n{at.Excerpt()}")) =>
        (File, Line, Column, Problem, IsUnsupported) = (at.Source.Name, at.Line, at.Column, problem, isUnsupported);

    /// <summary>The file that holds the cause.</summary>
    public string File { get; }

    /// <summary>The line, from 1.</summary>
    public int Line { get; }

    /// <summary>The column, from 1.</summary>
    public int Column { get; }

    /// <summary>What is wrong and what to try, without the place.</summary>
    public string Problem { get; }

    /// <summary>Whether the program may well be valid Stan, but uses something that cannot be run here.</summary>
    public bool IsUnsupported { get; }
}
