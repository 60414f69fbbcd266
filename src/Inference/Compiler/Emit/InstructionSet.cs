using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Inference.Graph;

namespace Inference.Compiler.Emit;

/// <summary>The IL for lanes of one width. Every method that it calls is a JIT intrinsic, so nothing rests on inlining.</summary>
internal sealed class InstructionSet
{
    // Methods are found by name, so a trimmer must be told to keep them.
    private const DynamicallyAccessedMemberTypes Methods = DynamicallyAccessedMemberTypes.PublicMethods;

    private static readonly InstructionSet?[] s_byWidth = new InstructionSet?[9];

    [DynamicallyAccessedMembers(Methods)]
    private readonly Type _statics, _bitsType;

    private readonly ConcurrentDictionary<string, MethodInfo> _methods = [];

    private InstructionSet(
        int width,
        [DynamicallyAccessedMembers(Methods)] Type type,
        [DynamicallyAccessedMembers(Methods)] Type statics,
        [DynamicallyAccessedMembers(Methods)] Type bitsType)
    {
        Width = width;
        Type = type;
        _statics = statics;
        _bitsType = bitsType;
    }

    public int Width { get; }

    [DynamicallyAccessedMembers(Methods)]
    public Type Type { get; }

    public static InstructionSet For(int width) => s_byWidth[width] ??= width switch
    {
        8 => new(8, typeof(Vector512<double>), typeof(Vector512), typeof(Vector512<long>)),
        4 => new(4, typeof(Vector256<double>), typeof(Vector256), typeof(Vector256<long>)),
        2 => new(2, typeof(Vector128<double>), typeof(Vector128), typeof(Vector128<long>)),
        _ => new(1, typeof(double), typeof(double), typeof(long)),
    };

    /// <summary>Whether an operation works on the bits of its arguments as integers.</summary>
    public static bool TakesBits(LaneOp op) => op is LaneOp.AddBits or LaneOp.ShiftLeft52 or LaneOp.ShiftRight52;

    /// <summary>Applies a scalar function to the first <paramref name="bytes"/> of each vector. The rest are padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe T EachElement<T>(T a, T b, T c, T d, Elementwise function, nint bytes)
        where T : unmanaged
    {
        for (int i = 0; i < sizeof(T) / sizeof(double) && i * sizeof(double) < bytes; i++)
        {
            ((double*)&a)[i] = function.Evaluate(((double*)&a)[i], ((double*)&b)[i], ((double*)&c)[i], ((double*)&d)[i]);
        }

        return a;
    }

    /// <summary>Replaces the arguments on the stack by the result.</summary>
    public void Emit(ILGenerator il, LaneOp op)
    {
        if (Width == 1 && EmitScalar(il, op))
        {
            return;
        }

        if (op is LaneOp.ShiftLeft52 or LaneOp.ShiftRight52)
        {
            il.Emit(OpCodes.Ldc_I4, 52);
        }

        il.Emit(OpCodes.Call, op switch
        {
            LaneOp.Call => Generic(typeof(InstructionSet), nameof(EachElement), Type),
            LaneOp.Add => Find(Type, "op_Addition", Type, Type),
            LaneOp.Subtract => Find(Type, "op_Subtraction", Type, Type),
            LaneOp.Multiply => Find(Type, "op_Multiply", Type, Type),
            LaneOp.Divide => Find(Type, "op_Division", Type, Type),
            LaneOp.Negate => Find(Type, "op_UnaryNegation", Type),
            LaneOp.And => Find(Type, "op_BitwiseAnd", Type, Type),
            LaneOp.Or => Find(Type, "op_BitwiseOr", Type, Type),
            LaneOp.MultiplyAdd => Find(_statics, "MultiplyAddEstimate", Type, Type, Type),
            LaneOp.Select => Find(_statics, "ConditionalSelect", Type, Type, Type),
            LaneOp.Abs => Find(_statics, "Abs", Type),
            LaneOp.Sqrt => Find(_statics, "Sqrt", Type),
            LaneOp.Floor => Find(_statics, "Floor", Type),
            LaneOp.Min => Find(_statics, "Min", Type, Type),
            LaneOp.Max => Find(_statics, "Max", Type, Type),
            LaneOp.MaxNative => Find(_statics, "MaxNative", Type, Type),
            LaneOp.Less => Find(_statics, "LessThan", Type, Type),
            LaneOp.LessOrEqual => Find(_statics, "LessThanOrEqual", Type, Type),
            LaneOp.Equal => Find(_statics, "Equals", Type, Type),
            LaneOp.AddBits => Find(_bitsType, "op_Addition", _bitsType, _bitsType),
            LaneOp.ShiftLeft52 => Find(_bitsType, "op_LeftShift", _bitsType, typeof(int)),
            LaneOp.ShiftRight52 => Find(_bitsType, "op_UnsignedRightShift", _bitsType, typeof(int)),
            LaneOp.AtLeast => Find(typeof(Avx512F), nameof(Avx512F.Max), Type, Type),
            LaneOp.AtMost => Find(typeof(Avx512F), nameof(Avx512F.Min), Type, Type),
            LaneOp.Scale => Find(typeof(Avx512F), nameof(Avx512F.Scale), Type, Type),
            LaneOp.ScalarExp => Find(typeof(Math), nameof(Math.Exp), Type),
            LaneOp.ScalarLog => Find(typeof(Math), nameof(Math.Log), Type),
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        });
        if (TakesBits(op))
        {
            il.Emit(OpCodes.Call, Generic(_statics, "AsDouble", typeof(long)));
        }
    }

    public void AsBits(ILGenerator il) => il.Emit(OpCodes.Call, Find(_statics, "AsInt64", Type));

    /// <summary>Replaces the double on the stack by a vector of it.</summary>
    public void Broadcast(ILGenerator il) => FromDoubles(il, 1);

    /// <summary>Replaces a double for each element by their vector.</summary>
    public void Assemble(ILGenerator il) => FromDoubles(il, Width);

    /// <summary>Replaces the address of eight bytes by a vector of their values. Eight more are read. For AVX-512 only.</summary>
    public void LoadChoices(ILGenerator il)
    {
        il.Emit(OpCodes.Ldobj, typeof(Vector128<byte>));
        il.Emit(OpCodes.Call, Find(typeof(Avx512F), nameof(Avx512F.ConvertToVector512Int64), typeof(Vector128<byte>)));
    }

    /// <summary>Replaces a vector, its choices and perhaps a second vector by the chosen elements. For AVX-512 only.</summary>
    public void Permute(ILGenerator il, bool ofTwo) => il.Emit(OpCodes.Call, ofTwo
        ? Find(typeof(Avx512F), nameof(Avx512F.PermuteVar8x64x2), Type, _bitsType, Type)
        : Find(typeof(Avx512F), nameof(Avx512F.PermuteVar8x64), Type, _bitsType));

    public void SumElements(ILGenerator il)
    {
        if (Width > 1)
        {
            il.Emit(OpCodes.Call, Find(_statics, "Sum", Type));
        }
    }

    private static bool EmitScalar(ILGenerator il, LaneOp op)
    {
        OpCode code = op switch
        {
            LaneOp.Add => OpCodes.Add,
            LaneOp.Subtract => OpCodes.Sub,
            LaneOp.Multiply => OpCodes.Mul,
            LaneOp.Divide => OpCodes.Div,
            LaneOp.Negate => OpCodes.Neg,
            LaneOp.Less => OpCodes.Clt,
            LaneOp.Equal => OpCodes.Ceq,
            LaneOp.LessOrEqual => OpCodes.Cgt_Un,
            _ => OpCodes.Nop,
        };
        il.Emit(code);
        if (op == LaneOp.LessOrEqual)
        {
            // Neither greater nor unordered.
            il.Emit(OpCodes.Ldc_I4_0);
            il.Emit(OpCodes.Ceq);
        }

        return code != OpCodes.Nop;
    }

    private void FromDoubles(ILGenerator il, int count)
    {
        if (Width > 1)
        {
            Type[] doubles = new Type[count];
            Array.Fill(doubles, typeof(double));
            il.Emit(OpCodes.Call, Find(_statics, "Create", doubles));
        }
    }

    /// <summary>The overload for these parameters, or else the generic one over doubles.</summary>
    private MethodInfo Find([DynamicallyAccessedMembers(Methods)] Type owner, string name, params Type[] parameters)
    {
        string key = string.Concat(owner.Name, name, owner == _bitsType ? "Bits" : "", parameters.Length > 1 ? "Many" : "");
        if (_methods.TryGetValue(key, out MethodInfo? known))
        {
            return known;
        }

        return _methods[key] = owner.GetMethod(name, 0, BindingFlags.Public | BindingFlags.Static | BindingFlags.ExactBinding, parameters)
            ?? Generic(owner, name, typeof(double));
    }

    [UnconditionalSuppressMessage("Trimming", "IL2060", Justification = "None of these methods reflects on its type argument.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = MethodWriter.OnlyWithDynamicCode)]
    private MethodInfo Generic([DynamicallyAccessedMembers(Methods)] Type owner, string name, Type argument)
    {
        string key = name + "Generic";
        return _methods.TryGetValue(key, out MethodInfo? known) ? known
            : _methods[key] = owner.GetMethods(BindingFlags.Public | BindingFlags.Static)
                .Single(method => method.IsGenericMethodDefinition && method.Name == name).MakeGenericMethod(argument);
    }
}
