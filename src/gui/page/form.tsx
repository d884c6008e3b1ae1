import type { VNode } from 'preact';
import type { FormControl } from '../../fields/control.js';

/** The control that a field asks for. The browser holds its value, and the server's field judges it. */
export function Control({ control }: { control: FormControl }): VNode {
  const { type, name, label, description, values, choices = [] } = control;
  const hint = (
    <small id={`about-${name}`} class="quiet">
      {description}
    </small>
  );
  if (type === 'checkboxes') {
    return (
      <fieldset class="control" aria-describedby={`about-${name}`}>
        <legend>{label}</legend>
        <div class="choices">
          {choices.map((choice) => (
            <label>
              <input type="checkbox" name={name} value={choice} defaultChecked={values.includes(choice)} /> {choice}
            </label>
          ))}
        </div>
        {hint}
      </fieldset>
    );
  }
  return (
    <div class={`control ${type}`}>
      <label for={`control-${name}`}>{label}</label>
      <input
        id={`control-${name}`}
        {...(type === 'date' ? { type } : { type: 'text' })}
        name={name}
        defaultValue={values[0]}
        autocomplete="off"
        aria-describedby={`about-${name}`}
      />
      {hint}
    </div>
  );
}
