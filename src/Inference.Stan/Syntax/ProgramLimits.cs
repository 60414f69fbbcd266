namespace Inference.Stan.Syntax;

/// <summary>Where a program is stopped with an error, before it could exhaust the stack, the memory or the user's patience.</summary>
internal static class ProgramLimits
{
    /// <summary>Brackets, statements and types within each other.</summary>
    public const int Nesting = 100;

    /// <summary>The height of an expression's tree, which grows by one with each term of a sum.</summary>
    public const int ExpressionHeight = 500;

    public const int IncludedFiles = 1000;

    public const int SourceBytes = 16 << 20;

    public const int CallDepth = 1000;

    /// <summary>The numbers in one variable.</summary>
    public const int Elements = 100_000_000;

    /// <summary>The numbers in one variable that is kept with every draw.</summary>
    public const int KeptElements = 10_000_000;

    /// <summary>Loop iterations and calls of the program's own functions, in one run of a block.</summary>
    public const long Steps = 200_000_000;

    /// <summary>By default, the iterations of a loop whose end depends on parameters.</summary>
    public const int UndecidedIterations = 1000;

    /// <summary>What a block may add to the heap, or half the machine's memory if that is less.</summary>
    public const long Bytes = 4L << 30;
}
