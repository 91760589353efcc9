using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Glissade.Docs.Tests;

public class CSharpTests
{
    // Those of a new console project, and the library's.
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using Glissade;
        """;

    [Fact]
    public void Every_block_compiles_as_a_program_of_its_own()
    {
        var programs = Manual.Blocks("csharp").Select(Enclose).ToArray();
        var assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);

        var compilation = CSharpCompilation.Create(
            "Manual",
            programs.Append(Usings).Select(text => CSharpSyntaxTree.ParseText(text)),
            assemblies.Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable));

        var faults = compilation.GetDiagnostics().Where(fault => fault.Severity >= DiagnosticSeverity.Warning)
            .Select(fault => $"{fault.Location.GetMappedLineSpan()}: {fault.GetMessage(CultureInfo.InvariantCulture)}");
        Assert.NotEmpty(programs);
        Assert.True(!faults.Any(), string.Join('\n', faults));
    }

    /// <summary>Gives a block a namespace and its statements a method, so one compilation holds them all.</summary>
    private static string Enclose(Block block, int number)
    {
        var program = SyntaxFactory.ParseCompilationUnit(block.Code);
        return $$"""
            {{Located(program.Usings)}}
            namespace Block{{number}};
            static class Program
            {
                static async Task Main(string[] args)
                {
                    await Task.Yield();
            {{Located(program.Members.Where(member => member is GlobalStatementSyntax))}}
                }
            }
            {{Located(program.Members.Where(member => member is not GlobalStatementSyntax))}}
            """;

        string Located(IEnumerable<SyntaxNode> parts) => string.Concat(parts.Select(part =>
            $"#line {block.Line + block.Code.AsSpan(0, part.FullSpan.Start).Count('\n')} \"{block.Page}\"\n"
            + $"{part.ToFullString()}\n"));
    }
}
