using System.Text.RegularExpressions;

namespace Inference.Comparison.StanPrograms;

/// <summary>Rewrites a program's arrays and a few calls as Stan had them before 2.26, for an rstan that knows no others.</summary>
internal static partial class OldSyntax
{
    // What stands between square brackets, which may hold further pairs.
    private const string Within = @"(?>[^\[\]]+|(?<open>\[)|(?<-open>\]))*(?(open)(?!))";

    [GeneratedRegex(@"""[^""\n]*""|(?<comment>//[^\n]*|/\*.*?\*/)", RegexOptions.Singleline)]
    private static partial Regex Comment { get; }

    [GeneratedRegex(@"\barray\s*(?<commas>\[[\s,]*\])\s*(?<type>\w+)")]
    private static partial Regex Unsized { get; }

    [GeneratedRegex($@"\barray\s*(?<sizes>\[{Within}\])\s*(?<head>\w+\b\s*(?:<[^>]*>\s*)?(?:\[{Within}\]\s*)?\w+)")]
    private static partial Regex Sized { get; }

    [GeneratedRegex(@"(?<head>_cdf\s*\((?>[^()|]+|(?<open>\()|(?<-open>\)))*(?(open)(?!)))\|")]
    private static partial Regex BarInCdf { get; }

    [GeneratedRegex(@"\bgp_exp_quad_cov\b")]
    private static partial Regex Kernel { get; }

    public static string Of(string program)
    {
        program = Comment.Replace(program, match => match.Groups["comment"].Success ? " " : match.Value);
        program = Sized.Replace(Unsized.Replace(program, "${type}${commas}"), "${head}${sizes}");
        return Kernel.Replace(BarInCdf.Replace(program, "${head},"), "cov_exp_quad");
    }
}
