using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>One step of a chain.</summary>
/// <param name="Form">Its formula.</param>
/// <param name="Operands">The entries from outside the chain that it reads.</param>
/// <param name="Before">The state before it.</param>
/// <param name="After">The state after it.</param>
/// <param name="Fresh">How many of those, from the first, it computes. It only passes the others on.</param>
internal sealed record ScanStep(StepForm Form, int[] Operands, int[] Before, int[] After, int Fresh);

/// <summary>The formula that some steps of a chain share.</summary>
/// <param name="code">
/// For each operation, its code, its number of operands and a reference to each; then a reference for each element of the next state.
/// </param>
/// <param name="functions">Each operation's function, or null for a sum.</param>
/// <param name="states">The length of the next state.</param>
/// <param name="operands">How many operands a step has.</param>
internal sealed class StepForm(int[] code, Elementwise?[] functions, int states, int operands)
{
    public const int Local = 0, State = 1, Operand = 2;

    public int[] Code => code;

    public int Size => functions.Length;

    public int States => states;

    public int Operands => operands;

    /// <summary>How many steps have it.</summary>
    public int Uses { get; set; }

    /// <summary>Whether a state is made from its log or its logit, which would be lost to what reads it.</summary>
    public bool CutsAtLink => code[^states..].Any(reference => reference % 3 == Local
        && functions[reference / 3] is { } function && (function == Functions.Exp || function == Functions.InvLogit));

    /// <summary>
    /// How often it reads the last state. Of two cuts that are otherwise alike, the natural one lies where the step fans out.
    /// </summary>
    public int StateReads
    {
        get
        {
            int reads = 0;
            for (int i = 0, next = 0; i < functions.Length; i++)
            {
                reads += code[(next + 2)..(next += 2 + code[next + 1])].Count(reference => Trace.Unsigned(reference) % 3 == State);
            }

            return Math.Min(reads, Size);
        }
    }

    public static int Reference(int kind, int place) => (3 * place) + kind;

    /// <summary>The next state, from the last one and the operands.</summary>
    public Node[] Apply(Node[] state, Node[] given)
    {
        var locals = new Node[functions.Length];
        int next = 0;
        for (int i = 0; i < locals.Length; i++)
        {
            int[] references = code[(next + 2)..(next += 2 + code[next + 1])];

            // Terms from outside come first, so that they are added up before the loop.
            locals[i] = Shortened(functions[i]?.Of(Array.ConvertAll(references, Read))) ?? references
                .OrderBy(term => Trace.Unsigned(term) % 3 != Operand)
                .Aggregate((Node)0, (sum, term) => term < 0 ? sum - Read(~term) : sum + Read(term));
        }

        return Array.ConvertAll(code[next..], Read);

        Node Read(int reference) => ((reference % 3) switch { Local => locals, State => state, _ => given })[reference / 3];
    }

    /// <summary>(a + c state) + b as (a + b) + c state, where a and b are from outside, so that a step waits for one instruction.</summary>
    private static Node? Shortened(Node? node) =>
        node is not null && node.Is(Functions.Add) && node[0].Is(Functions.Add) && node[0][1].Is(Functions.Multiply)
        && HasState(node[0][1]) && !HasState(node[0][0]) && !HasState(node[1]) ? node[0][0] + node[1] + node[0][1] : node;

    private static bool HasState(Node node) => node.Dependence.HasFlag(Dependence.Placeholder);
}
