import { cleanup, fireEvent, render, screen } from '@testing-library/react';
import { afterEach, check, test } from 'everycheck/test';
import { Counter } from '../src/counter.js';

afterEach(cleanup);

test('counts clicks', () => {
  render(<Counter most={5} />);
  fireEvent.click(screen.getByRole('button'));
  check(screen.getByRole('status').textContent === '1');
});

test('stops when it is full', () => {
  render(<Counter most={1} />);
  fireEvent.click(screen.getByRole('button'));
  check(screen.getByRole('button').hasAttribute('disabled'));
  check(screen.getByRole('status').classList.contains('full'));
});
