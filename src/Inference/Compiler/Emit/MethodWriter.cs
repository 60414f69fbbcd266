using System.Diagnostics.CodeAnalysis;
using System.Reflection.Emit;
using Inference.Graph;

namespace Inference.Compiler.Emit;

/// <summary>An emitted method. The last three parameters matter only to a loop that runs in chunks.</summary>
/// <param name="workspace">The evaluator's memory.</param>
/// <param name="kernels">The evaluator's kernels.</param>
/// <param name="start">Where the chunk starts, in bytes.</param>
/// <param name="end">Where it ends, at a whole number of vectors.</param>
/// <param name="sums">Where its partial sums go.</param>
internal unsafe delegate void EmittedMethod(double* workspace, Action[] kernels, nint start, nint end, double* sums);

/// <summary>Writes one emitted method, and knows its parameters.</summary>
internal sealed class MethodWriter
{
    public const string OnlyWithDynamicCode = "Code is emitted only where CompileOptions.Emits has found that it can be.";

    private readonly DynamicMethod _method;
    private readonly List<Elementwise> _functions = [];

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = OnlyWithDynamicCode)]
    public MethodWriter(BufferPlan buffers)
    {
        Buffers = buffers;
        Type[] parameters = [typeof(Elementwise[]), typeof(double*), typeof(Action[]), typeof(nint), typeof(nint), typeof(double*)];
        _method = new DynamicMethod(
            "InferenceModel", typeof(void), parameters, typeof(MethodWriter).Module, skipVisibility: true)
        { InitLocals = false };
        Il = _method.GetILGenerator();
    }

    public ILGenerator Il { get; }

    public BufferPlan Buffers { get; }

    public void PushChunkStart() => Il.Emit(OpCodes.Ldarg_3);

    public void PushChunkEnd() => Il.Emit(OpCodes.Ldarg_S, (byte)4);

    public void PushChunkSum(int index)
    {
        Il.Emit(OpCodes.Ldarg_S, (byte)5);
        Offset(index * sizeof(double));
    }

    public void PushNative(long value)
    {
        Il.Emit(OpCodes.Ldc_I8, value);
        Il.Emit(OpCodes.Conv_I);
    }

    /// <summary>Adds to the address on the stack.</summary>
    public void Offset(long bytes)
    {
        if (bytes != 0)
        {
            PushNative(bytes);
            Il.Emit(OpCodes.Add);
        }
    }

    /// <summary>Pushes the address of an element of a node that has a place in the workspace.</summary>
    public void PushAddress(Node node, int element = 0)
    {
        Il.Emit(OpCodes.Ldarg_1);
        Offset(((long)Buffers.OffsetOf(node) + element) * sizeof(double));
    }

    /// <summary>Pushes the value of a node of length 1.</summary>
    public void PushScalar(Node node)
    {
        if (node.Values is [var value])
        {
            Il.Emit(OpCodes.Ldc_R8, value);
            return;
        }

        PushAddress(node);
        Il.Emit(OpCodes.Ldind_R8);
    }

    public void StoreScalar(Node node, int element, Action pushValue)
    {
        PushAddress(node, element);
        pushValue();
        Il.Emit(OpCodes.Stind_R8);
    }

    public void PushFunction(Elementwise function)
    {
        _functions.Add(function);
        Il.Emit(OpCodes.Ldarg_0);
        Il.Emit(OpCodes.Ldc_I4, _functions.Count - 1);
        Il.Emit(OpCodes.Ldelem_Ref);
    }

    public void CallKernel(int index)
    {
        Il.Emit(OpCodes.Ldarg_2);
        Il.Emit(OpCodes.Ldc_I4, index);
        Il.Emit(OpCodes.Ldelem_Ref);
        Il.Emit(OpCodes.Callvirt, typeof(Action).GetMethod(nameof(Action.Invoke))!);
    }

    public LocalBuilder Keep(Type type)
    {
        LocalBuilder local = Il.DeclareLocal(type);
        Il.Emit(OpCodes.Stloc, local);
        return local;
    }

    /// <summary>Ends the method and has the JIT compile it, fully optimised.</summary>
    public EmittedMethod Finish()
    {
        Il.Emit(OpCodes.Ret);
        return _method.CreateDelegate<EmittedMethod>(_functions.ToArray());
    }
}
