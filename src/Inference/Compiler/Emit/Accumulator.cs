using System.Reflection.Emit;
using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Emit;

/// <summary>
/// The running total of one sum in a loop. A sum of logs keeps a product too, and takes its log once for a block of trips.
/// </summary>
/// <remarks>A product of factors 1 + e is held as its excess over 1, so that a sum of tiny terms keeps its digits.</remarks>
internal sealed class Accumulator
{
    /// <summary>No factor is above 2 or below 1/2, so this many neither overflow nor underflow.</summary>
    public const int MostTrips = 512;

    private readonly MethodWriter _method;
    private readonly InstructionSet _instructions;
    private readonly LocalBuilder? _product;
    private readonly bool _holdsExcess;

    /// <param name="method">The method being written, before its loop.</param>
    /// <param name="body">The loop's body.</param>
    /// <param name="sum">The sum.</param>
    /// <param name="mayMultiply">Whether the term is computed in this loop for this sum alone, over enough trips to gain.</param>
    public Accumulator(MethodWriter method, BodyBuilder body, Node sum, bool mayMultiply)
    {
        (_method, _instructions, Node) = (method, body.Instructions, sum);
        Total = Start(0);
        Node source = sum[0];
        Lane term = body[source];
        if (mayMultiply && (source.Is(Log1pExp) || source.Is(LogAddExp)))
        {
            (Lane a, Lane b) = (body[source[0]], source.Is(LogAddExp) ? body[source[1]] : body.Graph.Number(0));
            Lane excess = LaneMath.Decay(source.Is(LogAddExp) ? Lowering.GapBetween(a, b) : a);
            (term, _product, _holdsExcess) = (a.Apply(LaneOp.MaxNative, b), Start(0), true);
            body.Assign(_product, body.Read(_product).MultiplyAdd(excess + 1, excess));
        }
        else if (mayMultiply && source.Is(Log) && body.Graph.Width > 1)
        {
            (term, Lane factor) = LaneMath.SplitLog(body[source[0]]);
            _product = Start(1);
            body.Assign(_product, body.Read(_product) * factor);
        }

        body.Assign(Total, body.Position is null ? term
            : term.Op == LaneOp.Multiply ? term.Arguments[0].MultiplyAdd(term.Arguments[1], body.Read(Total)) : body.Read(Total) + term);
    }

    public Node Node { get; }

    public LocalBuilder Total { get; }

    public bool Multiplies => _product is not null;

    /// <summary>Writes the code that adds the product's log to the total, and starts the product afresh.</summary>
    public void WriteFlush()
    {
        if (_product is not null)
        {
            var flush = new BodyBuilder(_method, _instructions.Width, _instructions.Width);
            Lane product = flush.Read(_product);
            flush.Assign(Total, flush.Read(Total) + (_holdsExcess ? LaneMath.Log1p(product) : LaneMath.Log(product)));
            flush.Assign(_product, product.Number(_holdsExcess ? 0 : 1));
            flush.Write();
        }
    }

    private LocalBuilder Start(double value)
    {
        _method.Il.Emit(OpCodes.Ldc_R8, value);
        _instructions.Broadcast(_method.Il);
        return _method.Keep(_instructions.Type);
    }
}
