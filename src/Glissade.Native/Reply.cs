using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Glissade.Native;

/// <summary>Why a function of the C interface failed.</summary>
internal enum Fault
{
    Input = -1,
    File = -2,
    Memory = -3,
    Callback = -4,
    Other = -5,
}

/// <summary>The text that a thread's latest call left for its caller.</summary>
internal static unsafe class Reply
{
    [ThreadStatic]
    private static byte[]? text;

    public static byte* Text => text is null ? null : (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(text, 0);

    public static void Set(string reply)
    {
        var length = Encoding.UTF8.GetByteCount(reply);
        if (text is null || text.Length <= length)
            text = GC.AllocateUninitializedArray<byte>(2 * length + 1, pinned: true);
        text[Encoding.UTF8.GetBytes(reply, text)] = 0;
    }

    public static Fault Report(Exception error)
    {
        try
        {
            Set(error.Message);
        }
        catch (OutOfMemoryException)
        {
            return Fault.Memory;
        }
        return error switch
        {
            ArgumentException or InvalidDataException or JsonException => Fault.Input,
            IOException or UnauthorizedAccessException => Fault.File,
            OutOfMemoryException => Fault.Memory,
            CallbackException => Fault.Callback,
            _ => Fault.Other,
        };
    }
}
