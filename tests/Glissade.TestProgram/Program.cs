// An objective for tests: Σ (xᵢ − 0.3)², as a worker, or as a command if numbers are given.
// Each argument of the form name=value sets one option:
//
//   tally=FILE       add a line "pid seed x₁ x₂ …" to FILE for each call; calls are then numbered across restarts
//   noise=seeded     add noise that depends on the seed; noise=independent adds noise that does not
//   output=NAME      also give Σ xᵢ under this name: in a reply's outputs, or on a line "NAME = …" before the value
//   fit=KEY          as a worker, give the list x₁ + x₂ t for t = 0, 1, … under this key; rows=N is its length, or 5
//   sleep=MS         wait in every call; jitter=MS waits for a random time up to this
//   retire=N         end after N answers
//   chatter=BYTES    print this much on both streams in every call
//   flush=never      keep the replies in a buffer
//   helper=NAME      start a process that only sleeps, with NAME in its command line, and leave it running
//   hold=FILE        keep FILE open, as a spreadsheet does
//   echo=FILE        write the arguments to FILE, one a line
//   fault=KIND       nan, null, error, crash, exit, garbage, hello or hang,
//                    with every=N (each Nth call), at=N (that call alone) or above=X (where x₁ > X); else always
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

var options = args.Select(word => word.Split('=', 2)).Where(pair => pair.Length == 2)
    .ToDictionary(p => p[0], p => p[1]);
using var output = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = Option("flush") != "never" };
using var held = Option("hold") is { } table ? File.OpenRead(table) : null;
var calls = 0;
if (Option("echo") is { } echo)
    File.WriteAllText(echo, string.Concat(args.Select(word => word + "\n")));
if (Option("helper") is { } helper)
    Process.Start(Environment.ProcessPath!, [$"name={helper}", "fault=hang", "0"]).Dispose();

if (args.Where(word => !word.Contains('=')).Select(Parse).ToArray() is [_, ..] point)
{
    var (value, fault) = Evaluate(point, (int)(Number("seed") ?? 0));
    if (Option("output") is { } label)
        output.WriteLine($"{label} = {Text(point.Sum())}");
    output.WriteLine(fault switch { null => Text(value), "nan" => "NaN", _ => fault });
    return fault == "error" ? 1 : 0;
}

using var input = new StreamReader(Console.OpenStandardInput(), bufferSize: 1 << 16);
for (var answers = 0; answers != Number("retire") && input.ReadLine() is { } line; answers++)
{
    using var request = JsonDocument.Parse(line);
    var id = request.RootElement.GetProperty("id").GetInt64();
    double[] x = [.. request.RootElement.GetProperty("x").EnumerateArray().Select(item => item.GetDouble())];
    var (value, fault) = Evaluate(x, request.RootElement.GetProperty("seed").GetInt32());
    var result = Option("fit") is { } key ? $"\"{key}\": [{Line(x)}]" : $"\"value\": {Text(value)}";
    output.WriteLine(fault switch
    {
        null when Option("output") is { } name =>
            $$"""{"id": {{id}}, "outputs": { "{{name}}": {{Text(x.Sum())}} }, {{result}}}""",
        null => $$"""{"id": {{id}}, {{result}}}""",
        "nan" => $$"""{"id": {{id}}, "value": NaN}""",
        "null" => $$"""{"id": {{id}}, "value": null}""",
        "error" => $$"""{"id": {{id}}, "error": "did not converge"}""",
        "garbage" => $$"""{"id": {{id}}, "value": @#!""",
        _ => fault,
    });
}
return 0;

(double Value, string? Fault) Evaluate(double[] x, int seed)
{
    calls++;
    if (Option("tally") is { } tally)
        calls = Tally(tally, $"{Environment.ProcessId} {seed} {string.Join(' ', x.Select(Text))}");
    if ((Number("sleep") ?? 0) + Random.Shared.NextDouble() * (Number("jitter") ?? 0) is > 0 and var delay)
        Thread.Sleep((int)delay);
    if (Number("chatter") is { } bytes)
    {
        output.WriteLine(new string('o', (int)bytes));
        Console.Error.WriteLine(new string('e', (int)bytes));
    }

    var isSpared = calls % Number("every") > 0 || (Number("at") ?? calls) != calls || x[0] <= Number("above");
    var fault = isSpared ? null : Option("fault");
    if (fault is "crash" or "exit")
    {
        Console.Error.WriteLine("the model blew up");
        Environment.Exit(fault == "crash" ? 3 : 0);
    }
    if (fault == "hang")
        Thread.Sleep(TimeSpan.FromMinutes(5));
    var random = Option("noise") switch { "seeded" => new Random(seed), "independent" => Random.Shared, _ => null };
    return (x.Sum(each => (each - 0.3) * (each - 0.3)) + 0.01 * (random?.NextDouble() - 0.5 ?? 0), fault);
}

string Line(double[] x) =>
    string.Join(", ", Enumerable.Range(0, (int)(Number("rows") ?? 5)).Select(t => Text(x[0] + x[1] * t)));

// Adds a line under the file's lock, which other workers may hold, and returns the number of lines.
static int Tally(string path, string line)
{
    while (true)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            var before = new byte[stream.Length];
            stream.ReadExactly(before);
            stream.Write(System.Text.Encoding.UTF8.GetBytes(line + "\n"));
            return before.AsSpan().Count((byte)'\n') + 1;
        }
        catch (IOException error) when (error is not DirectoryNotFoundException)
        {
            Thread.Sleep(1);
        }
    }
}

string? Option(string name) => options.GetValueOrDefault(name);

double? Number(string name) => Option(name) is { } text ? Parse(text) : null;

static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

static string Text(double number) => number.ToString(CultureInfo.InvariantCulture);
